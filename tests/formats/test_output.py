import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from pivotry import FormatError
from pivotry.formats.output import atomic, check_writable, write_text


def test_failure_keeps_the_old_file(tmp_path):
    (path := tmp_path / "out").write_text("old")

    def pieces():
        yield from "new" * 10_000
        assert path.read_text() == "old"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_text(path, pieces())
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["out"])


def test_keeps_links_and_permissions(tmp_path):
    (target := tmp_path / ("t" * 250)).write_text("old")
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to(target)
    with atomic(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.mark.parametrize("path", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_added_to(capfd, path):
    print("before")
    check_writable(path)
    write_text(path, ["after"])
    assert capfd.readouterr().out == "before\nafter"


def test_pipe_is_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    check_writable(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(path, ["through"])
        assert reader.read() == b"through"
    assert path.is_fifo()


@pytest.mark.parametrize(
    ("name", "message"),
    [("no/out", "folder does not exist"), (".", "is a folder"), ("n" * 300, "too long")],
    ids=["missing", "folder", "long"],
)
def test_unwritable(tmp_path, name, message):
    for attempt in (check_writable, lambda path: write_text(path, [])):
        with pytest.raises(FormatError, match=f"cannot write .*{message}"):
            attempt(tmp_path / name)


def test_checking_leaves_nothing(tmp_path):
    check_writable(tmp_path / "out")
    assert not os.listdir(tmp_path)


SIGNALLED_WHILE_WRITING = """
import signal, sys
from pivotry.formats.output import atomic
number = signal.Signals[sys.argv[1]]
signal.signal(number, signal.Handlers[sys.argv[2]])
with atomic("first") as first, atomic("second"):
    first.write(b"new")
    signal.raise_signal(number)
"""


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without asking it")
@pytest.mark.parametrize(
    ("name", "handler"), [("SIGTERM", "SIG_DFL"), ("SIGHUP", "SIG_DFL"), ("SIGHUP", "SIG_IGN")]
)
def test_a_signal_has_its_usual_effect_and_leaves_no_temporary_file(tmp_path, name, handler):
    (tmp_path / "first").write_text("old")
    command = [sys.executable, "-c", SIGNALLED_WHILE_WRITING, name, handler]
    code = subprocess.run(command, cwd=tmp_path).returncode
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    if handler == "SIG_IGN":
        assert (code, files) == (0, {"first": "new", "second": ""})
    else:
        assert (code, files) == (-signal.Signals[name], {"first": "old"})


def test_writing_leaves_the_signals_as_they_were_and_works_in_any_thread(tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    write_text(tmp_path / "main", ["a"])
    with ThreadPoolExecutor() as pool:
        pool.submit(write_text, tmp_path / "other", ["b"]).result()
    assert (signal.getsignal(signal.SIGTERM), (tmp_path / "other").read_text()) == (before, "b")
