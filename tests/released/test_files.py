"""The files that a release saved open whole."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import pivotry
from pivotry import study
from pivotry.cli import main
from pivotry.formats.result import read_result
from study_helpers import journal, read_table

pytestmark = pytest.mark.usefixtures("saved")

OPTIMUM = 152685.25
SETTINGS = {
    "d7a22ac": {
        "scaler": {"name": "geometric", "passes": 3},
        "pivot_search": {"name": "limited", "columns": 2},
        "updater": "reid",
        "refactor": ["input-density", {"name": "min-diagonal", "floor": 1e-7}],
        "method": "primal",
        "presolve": False,
    },
    "bc16355": {
        "scaler": {"name": "geometric", "passes": 4},
        "refactor": ["work-clock", {"name": "fixed-count", "limit": 50}],
        "pricing": "devex",
        "ratio_test": "harris",
        "start": ["triangular", {"name": "interior-point", "patience": 0.5, "max_correctors": 2}],
        "perturb": False,
        "threads": 2,
        "exact": True,
    },
}
# What each study varied, the flags that made it, and how its report describes it.
STUDIES = {
    "d7a22ac": ("updater", "--vary updater --seeds 2", "3 variants on 2 models, 2 seeds each"),
    "bc16355": (
        "pricing",
        "--vary pricing=devex,dantzig --seeds 3 --by work",
        "2 variants on 2 models, 3 seeds each",
    ),
}


def run(line):
    done = CliRunner().invoke(main, line, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


@pytest.mark.parametrize("name", ["plan.mps", "shortage.lp", "runaway.lp"])
def test_a_result_passes_the_check_and_runs_again(name):
    path = Path(name).with_suffix(".json")
    stored, model = json.loads(path.read_text()), pivotry.read(name)
    assert stored["status"] in run(f"check {name} {path}").output
    result = read_result(path, model)
    assert (result.status, result.objective) == (stored["status"], stored["objective"])
    for vector in ("x", "duals", "reduced_costs", "ray"):
        assert result.by_name(vector) == stored[vector]
    again = pivotry.solve(model, **stored["strategies"])
    assert (again.status, again.objective) == (result.status, pytest.approx(result.objective))


@pytest.mark.parametrize("release", [Path(__file__).parent / "bc16355"], ids=["bc16355"])
def test_an_exact_result_keeps_every_fraction(release):
    stored, model = json.loads(Path("plan.json").read_text()), pivotry.read("plan.mps")
    result = read_result("plan.json", model)
    assert result.exact.objective == Fraction(stored["exact"]["objective"]) == OPTIMUM
    for vector, names in {"x": model.column_names, "duals": model.row_names}.items():
        fractions = tuple(Fraction(stored["exact"][vector][name]) for name in names)
        assert getattr(result.exact, vector) == fractions
    assert {one.amount for one in pivotry.check(model, result).violations} == {0}
    assert pivotry.solve(model, **stored["strategies"]).exact.objective == OPTIMUM


def test_a_table_keeps_its_columns_and_its_rows():
    run("solve plan.mps --ranging --output new.csv")
    old, new = (
        list(csv.reader(Path(name).read_text().splitlines())) for name in ("plan.csv", "new.csv")
    )
    assert new[0][: len(old[0])] == old[0]
    assert {tuple(row[:2]) for row in old} <= {tuple(row[:2]) for row in new}


def test_an_optimal_basis_needs_no_iteration():
    model = pivotry.read("plan.mps")
    result = pivotry.solve(model, basis=pivotry.read_basis("plan.bas", model))
    assert (result.iterations, result.objective) == (0, pytest.approx(OPTIMUM))


def test_a_config_file_gives_every_setting(release):
    assert pivotry.Config.from_file("settings.toml") == pivotry.Config(**SETTINGS[release.name])
    answer = json.loads(run("solve plan.mps --config settings.toml --json").stdout)
    assert answer["objective"] == pytest.approx(OPTIMUM)


def test_a_study_loads_and_reports(release):
    kind, _, description = STUDIES[release.name]
    results, table = study.load("study"), read_table(Path("study"))
    assert len(results.rows) == len(table) == 12
    for row, line in zip(results.rows, table, strict=True):
        assert row.keys() >= line.keys()
        assert (row["key"], row["seconds"]) == (line["key"], float(line["seconds"]))
        assert getattr(pivotry.Config(**row["config"]), kind).name == row["variant"]
    page = results.write_report().read_text(encoding="utf-8")
    assert description in page
    assert all(line["variant"] in page for line in table)


def test_a_study_resumes_and_loses_no_run(release, monkeypatch):
    """Times of other code do not compare with ours, so its runs are kept but not counted."""
    monkeypatch.setattr("pivotry.study.results.to_html", lambda document: "")
    folder = Path("study")
    before, columns = journal(folder), read_table(folder)[0].keys()
    done = run(f"study run plan.mps diet.lp {STUDIES[release.name][1]} --out study")
    assert "Left out 12 saved runs" in done.stderr
    assert journal(folder)[:12] == before
    table = read_table(folder)
    assert [row["ok"] for row in table] == ["true"] * 12
    assert table[0].keys() >= columns
