import os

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
