"""The check accepts hand-made proofs, and rejects each way of spoiling one."""

import math

import attrs
import numpy as np
import pytest

import pivotry
from pivotry import Model, Result, Status, check

INF = math.inf
# max 3x + 2y + 1: the optimum is at (2, 2), where the first two rows bind.
PLAN = Model(
    [3, 2], [[1, 1], [2, 1], [1, 0]], row_upper=[4, 6, 5], maximize=True, constant=1,
    row_names=["labour", "steel", "demand"], column_names=["x", "y"],
)  # fmt: skip
CLASH = Model([0, 0], [[1, 1], [1, 1]], [3, -INF], [INF, 2], -INF, INF)
OPEN = Model([-1, 0], [[1, -1]], row_upper=1)


def result(model, status, **fields):
    arrays = {
        k: v if k == "objective" else np.array(v, float) for k, v in fields.items() if v is not None
    }
    return Result(model=model, status=Status(status), **arrays)


def plan(**changes):
    fields = {"objective": 11, "x": [2, 2], "duals": [1, 1, 0], "reduced_costs": [0, 0]}
    return result(PLAN, "optimal", **fields | changes)


def failures(model, claim):
    verdict = check(model, claim)
    failed = {v.condition: v.where for v in verdict.violations if not v.holds}
    assert verdict.holds == (not failed)
    return failed


def test_true_claims_hold():
    assert failures(PLAN, plan()) == {}
    assert failures(CLASH, result(CLASH, "infeasible", ray=[1, -1])) == {}
    assert failures(OPEN, result(OPEN, "unbounded", x=[0, 0], ray=[1, 1])) == {}


@pytest.mark.parametrize(
    ("changes", "condition", "where"),
    [
        ({"x": [2, 2.00001], "objective": 11.00002}, "primal feasibility", "row labour"),
        ({"x": [-1e-5, 0]}, "primal feasibility", "column x"),
        ({"x": [3, 0], "objective": 10}, "dual feasibility", "row labour"),
        ({"duals": [2, 0, 0], "reduced_costs": [1, 0]}, "dual feasibility", "column x"),
        ({"duals": [-1, 3, -2]}, "dual feasibility", "row demand"),
        ({"objective": 11.000001}, "reported objective", None),
        ({"reduced_costs": [0, 1e-5]}, "reported reduced costs", "column y"),
        ({"x": [1e308, 1e308]}, "primal feasibility", "column x"),
        ({"x": [math.nan, 2]}, "the result lacks finite values in x", None),
        ({"duals": None}, "the result lacks duals", None),
        ({"objective": None}, "the result lacks a finite objective", None),
    ],
)
def test_a_spoiled_optimum_fails_by_name(changes, condition, where):
    failed = failures(PLAN, plan(**changes))
    assert condition in failed
    assert failed[condition] == where or changes.get("x") == [1e308, 1e308]


@pytest.mark.parametrize("ray", [[0, 0], [-1, 1], [1, -0.999999], [1, 0], [1e308, -1e308]])
def test_a_spoiled_farkas_ray_fails(ray):
    assert failures(CLASH, result(CLASH, "infeasible", ray=ray))


def test_a_ray_needs_more_than_rounding_error_to_contradict():
    model = Model([0], [[1], [1]], [0.1 + 0.2, -INF], [INF, 0.3])
    assert "contradiction" in failures(model, result(model, "infeasible", ray=[1, -1]))
    assert pivotry.solve(model).status == "optimal"


@pytest.mark.parametrize(
    ("x", "ray", "condition"),
    [
        ([5, 0], [1, 1], "primal feasibility"),
        ([0, 0], [1, 0.999999], "ray direction"),
        ([0, 0], [-1, -1], "ray direction"),
        ([0, 0], [0, 1], "improvement"),
        ([0, 0], [0, 0], "improvement"),
    ],
)
def test_a_spoiled_improving_ray_fails(x, ray, condition):
    assert condition in failures(OPEN, result(OPEN, "unbounded", x=x, ray=ray))


def test_small_units_hide_no_violation():
    """x + y <= 3000 in units of 1e-12: any x is within 1e-7 of that row."""
    model = Model([-1, -1], [[1e-12, 1e-12]], row_upper=3e-9, column_upper=5000)
    claim = result(
        model, "optimal", objective=-1e4, x=[5e3, 5e3], duals=[0], reduced_costs=[-1, -1]
    )
    assert failures(model, claim) == {"primal feasibility": "row r0"}
    cheap = Model([-1e-12], [[1]], row_upper=1)
    claim = result(cheap, "optimal", objective=0, x=[0], duals=[0], reduced_costs=[-1e-12])
    assert failures(cheap, claim) == {"dual feasibility": "column x0", "duality gap": None}


def test_a_changed_status_fails():
    for status in set(Status) - {Status.OPTIMAL}:
        assert not check(PLAN, attrs.evolve(plan(), status=status))


@pytest.mark.parametrize("bounds", [(2, 1), (INF, INF), (-INF, -INF)])
def test_bounds_that_no_value_fits_are_a_proof(bounds):
    for model in (Model([1], [[1]], *bounds), Model([1], [[1]], -INF, INF, *bounds)):
        answer = pivotry.solve(model)
        assert answer.status == "infeasible"
        assert answer.stats["refactor_reasons"] == {}
        assert check(model, answer).violations[0].condition == "crossed bounds"


def test_a_result_of_another_shape_is_an_error():
    with pytest.raises(pivotry.ModelError, match=r"x has shape \(3,\)"):
        check(PLAN, plan(x=[1, 2, 3]))


def test_swapped_arguments_are_an_error():
    with pytest.raises(pivotry.ModelError, match=r"expected a pivotry\.Model, not Result"):
        check(plan(), PLAN)
