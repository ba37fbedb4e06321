"""The exact checker accepts proofs, and rejects each way of spoiling one, however slightly."""

import math
from fractions import Fraction

import attrs
import numpy as np
import pytest

import pivotry
from pivotry.certificate.exact import check_exactly
from pivotry.exact.solve import solve_exactly
from pivotry.model.exact import Exact
from random_models import small_model
from rational_oracle import Problem

INF = math.inf
TINY = Fraction(1, 10**400)
TENTH = Fraction(1, 10)

# Maximize x0 + x1 - x2 + 0.5, with x0 + x2 <= 0.3, x1 - x0 >= -5, and x1 in [0, 0.1].
BEST = pivotry.Model(
    [1, 1, -1],
    [[1, 0, 1], [-1, 1, 0]],
    [-INF, -5],
    [0.3, INF],
    column_upper=[INF, 0.1, INF],
    maximize=True,
    constant=0.5,
)
OPTIMUM = Exact(9 * TENTH, x=(3 * TENTH, TENTH, 0), duals=(1, 0))
# x0 + x1 >= 1 and x0 <= 0.5, with x0 free and x1 in [0, 0.25].
EMPTY = pivotry.Model([0, 0], [[1, 1], [1, 0]], [1, -INF], [INF, 0.5], [-INF, 0], [INF, 0.25])
FARKAS = Exact(ray=(1, -1))
# Minimize x2 - x0, with x0 - x1 = 1.
ENDLESS = pivotry.Model([-1, 0, 1], [[1, -1, 0]], 1, 1)
RAY = Exact(x=(1, 0, 0), ray=(1, 1, 0))
PROOFS = {"optimal": (BEST, OPTIMUM), "infeasible": (EMPTY, FARKAS), "unbounded": (ENDLESS, RAY)}


def failures(model, status, exact):
    check = check_exactly(model, status, exact)
    found = [(each.condition, each.where) for each in check.violations if not each.holds]
    assert check.holds == (not found)
    assert {each.tolerance for each in check.violations} == {0}
    return found


@pytest.mark.parametrize("status", PROOFS)
def test_a_proof_holds(status):
    model, exact = PROOFS[status]
    assert failures(model, status, exact) == []


@pytest.mark.parametrize(
    ("status", "change", "condition", "where"),
    [
        ("optimal", {"objective": 9 * TENTH + TINY}, "reported objective", None),
        ("optimal", {"objective": 4 * TENTH}, "reported objective", None),
        ("optimal", {"x": (3 * TENTH + TINY, TENTH, 0)}, "primal feasibility", "row r0"),
        ("optimal", {"x": (3 * TENTH, Fraction(0.1), 0)}, "primal feasibility", "column x1"),
        ("optimal", {"x": (3 * TENTH + TINY, TENTH, -TINY)}, "primal feasibility", "column x2"),
        ("optimal", {"x": (3 * TENTH - TINY, TENTH, 0)}, "dual feasibility", "row r0"),
        ("optimal", {"x": (3 * TENTH, TENTH - TINY, 0)}, "dual feasibility", "column x1"),
        ("optimal", {"x": (3 * TENTH - TINY, TENTH, TINY)}, "dual feasibility", "column x2"),
        ("optimal", {"duals": (1 + TINY, 0)}, "dual feasibility", "column x0"),
        ("optimal", {"duals": (1 - TINY, 0)}, "dual feasibility", "column x0"),
        ("optimal", {"duals": (1 + TINY, TINY)}, "dual feasibility", "row r1"),
        ("optimal", {"duals": (1 - TINY, -TINY)}, "dual feasibility", "row r1"),
        ("infeasible", {"ray": (1, -1 + TINY)}, "ray direction", "column x0"),
        ("infeasible", {"ray": (1, -1 - TINY)}, "ray direction", "column x0"),
        ("infeasible", {"ray": (-1, 1)}, "ray direction", "row r1"),
        ("infeasible", {"ray": (0, 0)}, "contradiction", None),
        ("unbounded", {"x": (1, TINY, 0)}, "primal feasibility", "row r0"),
        ("unbounded", {"ray": (1, 1 + TINY, 0)}, "ray direction", "row r0"),
        ("unbounded", {"ray": (1, 1 - TINY, 0)}, "ray direction", "row r0"),
        ("unbounded", {"ray": (1, 1, -TINY)}, "ray direction", "column x2"),
        ("unbounded", {"ray": (1, 1, 1)}, "improvement", None),
        ("unbounded", {"ray": (0, 0, 0)}, "improvement", None),
    ],
)
def test_a_spoiled_proof_fails(status, change, condition, where):
    model, exact = PROOFS[status]
    assert (condition, where) in failures(model, status, attrs.evolve(exact, **change))


def test_a_ray_must_leave_a_gap():
    tight = pivotry.Model([0, 0], [[1, 1]], 0.3, column_upper=[0.1, 0.2])
    assert failures(tight, "infeasible", Exact(ray=(1,))) == [("contradiction", None)]


def test_the_sense_matters():
    other = pivotry.Model([-1, 0, 1], [[1, -1, 0]], 1, 1, maximize=True)
    assert failures(other, "unbounded", RAY) == [("improvement", None)]


def test_the_worst_violation_is_reported_with_its_size():
    exact = attrs.evolve(OPTIMUM, x=(Fraction(-1, 3), Fraction(-7, 2), 0))
    worst = check_exactly(BEST, "optimal", exact).violations[0]
    assert (worst.amount, worst.where) == (3.5, "column x1")
    huge = check_exactly(BEST, "optimal", attrs.evolve(OPTIMUM, objective=1 / TINY))
    assert 1e308 < huge.violations[2].amount < INF


@pytest.mark.parametrize("status", PROOFS)
def test_missing_or_malformed_fields_fail(status):
    model, exact = PROOFS[status]
    for name, value in attrs.asdict(exact).items():
        if value is None:
            continue
        spoiled = [0.9] if name == "objective" else [value[1:], (*value, 0), (math.nan, *value[1:])]
        for other in (None, *spoiled):
            [(condition, _)] = failures(model, status, attrs.evolve(exact, **{name: other}))
            assert condition.startswith("the result lacks")
            assert condition.endswith(name)


def test_a_limit_is_no_verdict():
    assert failures(BEST, "time_limit", OPTIMUM) == [("the result lacks a verdict", None)]


@pytest.mark.parametrize(("lower", "upper"), [(2, 1), (INF, INF), (-INF, -INF)])
def test_crossed_bounds_prove_infeasibility_and_nothing_else(lower, upper):
    for where, model in (
        ("row r0", pivotry.Model([0], [[1]], lower, upper)),
        ("column x0", pivotry.Model([0], [[1]], -INF, INF, lower, upper)),
    ):
        check = check_exactly(model, "infeasible", Exact(ray=(0,)))
        assert check.holds
        assert check.violations[0].where == where
        assert failures(model, "optimal", Exact(0, (1,), (0,))) == [("primal feasibility", where)]


def test_the_checker_agrees_with_the_oracles_on_altered_proofs():
    outcomes = set()
    for seed in range(200):
        model, rng = small_model(seed, most=6), np.random.default_rng(seed)
        proof, problem = solve_exactly(model, None), Problem(model)
        fields = {name: list(v) for name, v in vars(proof.exact).items() if isinstance(v, tuple)}
        if vector := fields[rng.choice(list(fields))]:
            vector[rng.integers(len(vector))] += Fraction(int(rng.choice([-1, 1])), 3)
        exact = attrs.evolve(proof.exact, **fields)
        if proof.status == "optimal":
            objective = sum(map(Fraction.__mul__, exact.x, model.costs.astype(int).tolist()))
            exact = attrs.evolve(exact, objective=objective + int(model.constant))
            fields["duals"] = [problem.sign * dual for dual in exact.duals]
        expected = bool(getattr(problem, f"proves_{proof.status}")(*fields.values()))
        assert check_exactly(model, proof.status, exact).holds == expected
        outcomes.add((proof.status, expected))
    assert len(outcomes) == 6
