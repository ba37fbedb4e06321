"""The commands work when the calls that only POSIX has are taken away, as they are on Windows."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture
def python(tmp_path, monkeypatch):
    shutil.copy(HERE.parent / "docs" / "examples" / "plan.mps", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(HERE / "without_posix"), prepend=os.pathsep)
    return lambda *words: subprocess.run([sys.executable, *words], capture_output=True, text=True)


@pytest.fixture
def pivotry(python):
    def run(line):
        done = python("-m", "pivotry", *line.split())
        assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr

    return run


@pytest.mark.parametrize("use", ["import os; os.chown", "import fcntl"])
def test_the_calls_are_taken_away(python, use):
    assert "Windows has no" in python("-c", f"__name__ = 'pivotry.probe'; {use}").stderr


def test_files_are_read_and_replaced(pivotry):
    for name in ("plan.lp.gz", "result.json", "plan.bas"):
        Path(name).write_text("old")
    pivotry("convert plan.mps plan.lp.gz")
    pivotry("solve plan.lp.gz --output result.json --write-basis plan.bas --time-limit 60")
    pivotry("check plan.lp.gz result.json")
    assert json.loads(Path("result.json").read_text())["status"] == "optimal"
    assert Path("plan.bas").read_text().endswith("ENDATA\n")


def test_a_study_runs(pivotry):
    pivotry("study run plan.mps --vary updater --out study")
    with open("study/runs.csv", encoding="utf-8-sig", newline="") as file:
        assert {row["status"] for row in csv.DictReader(file)} == {"optimal"}
