"""The program in a shell, with its standard streams tied to files."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these need a POSIX shell")


def shell(line):
    program = f"{shlex.quote(sys.executable)} -m pivotry {line}"
    return subprocess.run(program, shell=True, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve - --write-basis model.lp < model.lp", "it is also the model"),
        ("solve /dev/stdin --write-basis hard.lp < model.lp", "it is also the model"),
        ("convert - soft.lp < model.lp", "it is also the model"),
        ("solve model.lp --config - --write-basis empty < empty", "it is also the config"),
        ("convert - - < model.lp >> hard.lp", "redirected to the file on standard input"),
        ("check soft.lp empty >> model.lp", "redirected to soft.lp"),
        ("solve model.lp --json --write-basis empty >> empty", "redirected to empty"),
        ("solve model.lp --write-basis /dev/fd/3 3>> model.lp", "it is also the model"),
    ],
)
def test_no_output_is_another_file_of_the_run(run, line, message):
    os.link("model.lp", "hard.lp")
    os.symlink("model.lp", "soft.lp")
    Path("empty").touch()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = shell(line)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_output_does_not_replace_the_log_of_errors(run):
    assert shell("solve model.lp --write-basis log 2> log").returncode == 2
    assert "it is also standard error" in Path("log").read_text()


def test_streams_may_share_a_file_and_a_basis_may_be_renewed(run):
    run("solve model.lp --write-basis basis")
    assert shell("solve model.lp --read-basis - --write-basis basis < basis").returncode == 0
    assert shell("solve - --write-basis /dev/stderr < model.lp > log 2>&1").returncode == 0
    assert "ENDATA" in Path("log").read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("line", ["--help", "--version", "solve --help"])
def test_help_to_a_full_disk_is_one_error(line, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    done = shell(f"{line} > /dev/full")
    message = "error: cannot write to standard output: No space left on device\n"
    assert (done.returncode, done.stderr) == (2, message)
