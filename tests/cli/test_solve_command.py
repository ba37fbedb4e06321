import gzip
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import attrs
import pytest
from click.testing import CliRunner

import pivotry
from pivotry.cli import main
from pivotry.model.result import Interrupted

PROGRAM = [sys.executable, "-m", "pivotry"]


def words(text):
    return " ".join(text.split())


def test_the_summary_gives_the_verdict_and_a_small_solution(run):
    done = run("solve model.lp")
    assert "model.lp: 3 rows, 3 columns, 9 nonzeros" in done.stdout
    assert "Status optimal Objective 11 (maximum)" in words(done.stdout)
    assert "x 3 y 1 (all others) 0" in words(done.stdout)
    assert done.stderr == ""


def test_json_is_the_same_printed_and_written(run):
    printed = json.loads(
        run("solve - --json --output r.json", input=Path("model.lp").read_text()).stdout
    )
    assert printed == json.loads(Path("r.json").read_text())
    assert printed["x"] == pytest.approx({"x": 3, "y": 1, "z": 0})
    assert json.loads(run("solve model.lp --output -").stdout)["status"] == "optimal"


@pytest.mark.parametrize(
    ("rows", "status"), [("x + y <= -1", "infeasible"), ("x - y <= 1", "unbounded")]
)
def test_every_verdict_exits_with_zero_and_passes_the_check(run, rows, status):
    Path("other.lp").write_text(f"max\n x + y\nst\n {rows}\nend\n")
    assert f"Status {status}" in words(run("solve other.lp --output r.json").stdout)
    assert f"The verdict holds: {status}" in run("check other.lp r.json").stdout


def test_relaxed_integers_are_on_the_status_line(run):
    Path("mip.lp").write_text("max\n x\nst\n 2 x <= 3\ngeneral\n x\nend\n")
    assert "optimal (LP relaxation: 1 integer column relaxed)" in run("solve mip.lp").stdout


def test_a_stopped_run_goes_on_from_its_basis(run):
    run("solve model.lp --no-presolve --iteration-limit 1 --write-basis b.bas", code=1)
    run("solve model.lp --read-basis b.bas --write-basis b.bas")
    assert json.loads(run("solve model.lp --read-basis b.bas --json").stdout)["iterations"] == 0


def test_an_interrupted_run_writes_its_outputs(run, monkeypatch):
    result = pivotry.solve(pivotry.read("model.lp"), presolve=False, iteration_limit=1)

    def interrupted(*arguments, **keys):
        raise Interrupted(attrs.evolve(result, status=pivotry.Status.INTERRUPTED))

    monkeypatch.setattr(pivotry, "solve", interrupted)
    run("solve model.lp --output r.json --write-basis b.bas", code=130)
    assert json.loads(Path("r.json").read_text())["status"] == "interrupted"
    assert pivotry.read_basis("b.bas", result.model) == result.basis


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(MemoryError, 2, "out of memory"), (KeyboardInterrupt, 130, "interrupted")],
)
def test_trouble_while_reading_gets_one_line(run, monkeypatch, error, code, message):
    def read(path):
        raise error

    monkeypatch.setattr(pivotry, "read", read)
    assert run("solve model.lp", code).stderr == f"error: {message}\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.mps", "missing.mps"),
        ("solve .", "cannot read ."),
        ("solve model.lp --output nowhere/r.json", "nowhere/r.json"),
        ("solve model.lp -o r.json -o nowhere/r.html", "nowhere/r.html"),
        ("solve model.lp -o r.csv -o ./r.csv", "it is also the output r.csv"),
        ("solve model.lp --output r.txt", ".json or .csv"),
        ("solve model.lp --write-basis ./model.lp", "it is also the model"),
        ("solve model.lp --output link.json", "it is also the model"),
        ("solve model.lp --output r.json --write-basis r.json", "it is also the basis"),
        ("convert model.lp model.lp", "it is also the model"),
    ],
)
def test_a_bad_path_is_refused_before_the_solve(run, monkeypatch, line, message):
    monkeypatch.delattr(pivotry, "solve")
    os.link("model.lp", "link.json")
    before = Path("model.lp").read_text()
    done = run(line, code=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert Path("model.lp").read_text() == before


def test_an_output_that_fails_late_loses_nothing_else(run, monkeypatch):
    solve = pivotry.solve
    os.mkdir("gone")

    def solve_and_remove_folder(*arguments, **keys):
        os.rmdir("gone")
        return solve(*arguments, **keys)

    monkeypatch.setattr(pivotry, "solve", solve_and_remove_folder)
    done = run("solve model.lp --output gone/r.json --write-basis b.bas", code=2)
    assert "gone/r.json" in done.stderr
    assert "optimal" in done.stdout
    assert Path("b.bas").exists()


def test_names_are_printed_as_plain_text_in_any_encoding(run, monkeypatch):
    names = ["\x1b[2Jx", "[bold]y[/]", "\uc0dd\uc0b0"]
    model = pivotry.Model([1, 1, 1], [[1, 1, 1]], column_lower=1, column_names=names)
    monkeypatch.setattr(pivotry, "read", lambda path: model)
    printed = CliRunner(charset="latin-1").invoke(main, "solve any.mps", color=True).stdout
    assert r"\x1b[2Jx 1 [bold]y[/] 1 \uc0dd\uc0b0 1" in words(printed)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize("line", ["solve model.lp", "plugins --json", "convert model.lp -"])
def test_a_closed_pipe_is_no_error(run, line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as stdout:
        done = subprocess.run([*PROGRAM, *line.split()], stdout=stdout, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_solve_imports_nothing_heavy(run):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], "solve", "model.lp"]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert not {"scipy", "rich", "matplotlib", "jinja2", "xlsxwriter", "pandas"} & loaded


@pytest.mark.parametrize(
    "line",
    [
        "solve model.lp --json --write-basis -",
        "solve model.lp --output - --write-basis /dev/stdout",
        "solve - --read-basis -",
        "check - -",
    ],
)
def test_two_files_cannot_share_a_standard_stream(run, line):
    done = run(line, code=2, input=Path("model.lp").read_text())
    assert "cannot both" in done.stderr
    assert not done.stdout


def test_standard_output_by_name_gets_the_json_alone(run):
    assert json.loads(run("solve model.lp --output /dev/stdout").stdout)["status"] == "optimal"


def test_every_output_is_written(run):
    done = run("solve model.lp --output r.json -o r.csv -o - -o r.xlsx --output r.html.gz")
    assert json.loads(done.stdout) == json.loads(Path("r.json").read_text())
    assert Path("r.csv").read_text().startswith("kind,name,")
    assert zipfile.is_zipfile("r.xlsx")
    assert b"<h1>model.lp</h1>" in gzip.decompress(Path("r.html.gz").read_bytes())


def test_ctrl_c_while_one_output_is_written_loses_no_other(run, monkeypatch):
    def interrupt(result, time_limit):
        raise KeyboardInterrupt

    monkeypatch.setattr("pivotry.report.page.ranging", interrupt)
    done = run("solve model.lp -o r.html -o r.json", code=130)
    assert done.stderr == "error: interrupted while writing r.html\n"
    assert "optimal" in done.stdout
    assert sorted(os.listdir()) == ["model.lp", "r.json"]


def test_the_log_needs_no_terminal_and_leaves_the_output_alone(run, monkeypatch):
    solve = pivotry.solve

    def slow_solve(*arguments, progress, **keys):
        for k, seconds in enumerate([0.2, 0.4, 1.3, 1.5]):
            progress(pivotry.Progress(1000 * k, seconds, f"dual phase {1 + k // 3}", 2.5, 7.0))
        return solve(*arguments, **keys)

    with monkeypatch.context() as patch:
        patch.setattr(pivotry, "solve", slow_solve)
        done = run("solve model.lp -v --no-presolve --json -o r.csv")
    assert json.loads(done.stdout)["status"] == "optimal"
    log = [line.partition(" s  ")[2] for line in done.stderr.splitlines()]
    assert log[:2] == ["reading model.lp", "read 3 rows, 3 columns, 9 nonzeros"]
    assert [line for line in log if "objective" in line] == [
        f"dual phase {phase}  {iterations} iterations  objective 2.5  infeasibility 7"
        for phase, iterations in [(1, "0"), (1, "2,000"), (2, "3,000")]
    ]
    assert any("optimal after" in line for line in log)
    assert log[-1] == "writing r.csv"
    assert run("solve model.lp").stderr == ""
