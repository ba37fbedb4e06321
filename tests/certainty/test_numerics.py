"""Small models with awkward numbers, and results that were forged for some of them."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import pivotry
from pivotry.cli import main

FOLDER = Path(__file__).with_name("numerics")
with (FOLDER / "expected.csv").open(encoding="utf-8", newline="") as file:
    CASES = list(csv.DictReader(file))

each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
WAYS = [{"method": m, "presolve": p} for m in ("dual", "primal") for p in (True, False)]
WAYS += [{"start": "interior-point", "presolve": p} for p in (True, False)]


def ways(model):
    """The larger models take seconds in each."""
    return WAYS if model.shape[0] < 100 else [{}]


def is_right(result, case):
    objective = pytest.approx(float(case["objective"]), rel=1e-7) if case["objective"] else None
    return (result.status, result.objective) == (case["status"], objective)


@each_case
def test_every_way_is_right_and_sure(case):
    model = pivotry.read(FOLDER / case["file"])
    for way in ways(model):
        result = pivotry.solve(model, **way)
        assert is_right(result, case), way
        assert not result.doubtful, way
        assert result.warnings == () or case["file"] == "planted_big_m_1.lp", way
        check = pivotry.check(model, result)
        assert (check.holds, check.doubtful) == (True, False), way


@each_case
@pytest.mark.usefixtures("no_rationals")
def test_without_rationals_no_wrong_verdict_goes_unmarked(case):
    model = pivotry.read(FOLDER / case["file"])
    for way in ways(model):
        result = pivotry.solve(model, **way)
        assert is_right(result, case) or result.doubtful or not result.status.is_verdict, way


@each_case
def test_exact_answers(case):
    model = pivotry.read(FOLDER / case["file"])
    for way in ways(model):
        result = pivotry.solve(model, exact=True, **way)
        assert result.status == case["status"]
        assert is_right(result, case)
        assert not case["exact"] or result.exact.objective == Fraction(case["exact"])
        assert pivotry.check(model, result).holds
        assert {violation.tolerance for violation in result.check.violations} == {0.0}


@each_case
@pytest.mark.parametrize("flags", [[], ["--exact"]], ids=["default", "exact"])
def test_a_saved_result_passes_the_check(case, flags, tmp_path):
    model, saved = str(FOLDER / case["file"]), tmp_path / "result.json"
    assert CliRunner().invoke(main, ["solve", model, "--output", saved, *flags]).exit_code == 0
    assert json.loads(saved.read_text())["doubtful"] is False
    done = CliRunner().invoke(main, ["check", model, str(saved)])
    assert (done.exit_code, "doubtful" in done.output) == (0, False)


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("check_duals", "dual feasibility"),
        ("check_primal", "primal feasibility"),
        ("check_farkas", "contradiction"),
        ("check_slacks", "reported activities"),
        ("check_slacks", "reported slacks"),
    ],
)
def test_a_forged_result_fails(name, condition):
    files = [str(FOLDER / f"{name}.{suffix}") for suffix in ("lp", "json")]
    done = CliRunner().invoke(main, ["check", *files])
    assert done.exit_code == 1
    assert any(condition in line and "FAILS" in line for line in done.output.splitlines())


@pytest.mark.parametrize(("name", "truth"), [("check_big_m", "0"), ("check_reach", "200000000001")])
def test_a_forged_result_within_the_tolerances_is_doubtful(name, truth):
    files = [str(FOLDER / f"{name}.{suffix}") for suffix in ("lp", "json")]
    output = " ".join(CliRunner().invoke(main, ["check", *files]).output.split())
    assert "(doubtful" in output
    assert f"its optimum is {truth}." in output


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["status"] != "optimal"], ids=lambda c: c["file"]
)
def test_a_narrow_verdict_can_be_explained(case):
    explanation = pivotry.explain(pivotry.solve(pivotry.read(FOLDER / case["file"])))
    assert explanation.members if case["status"] == "infeasible" else explanation.directions
