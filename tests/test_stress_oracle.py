"""The rational oracle, the stress models and the grades of the stress benchmark."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import pytest

import pivotry
import rational_oracle
from benchmarks.stress import VERDICTS, grade
from drafts import double
from highs_models import numbers
from random_models import oracle, small_model
from rational_oracle import Answer, Problem, solve_rationally
from stress_models import FAMILIES, FEWEST_ROWS, MOST_ROWS, stress_model


def test_the_oracle_agrees_with_highs_on_small_integers():
    seen = Counter()
    for seed in range(150):
        model = small_model(seed)
        answer = solve_rationally(model)
        assert answer == pytest.approx(oracle(model), abs=1e-8), seed
        seen[answer.status] += 1
    assert min(seen[verdict] for verdict in VERDICTS) >= 10


@pytest.mark.parametrize(
    ("total", "answer"),
    [(0.3, ("optimal", Fraction(2, 5))), (0.29999999999999993, ("infeasible", None))],
)
def test_a_number_stands_for_its_shortest_decimal(total, answer):
    model = pivotry.Model([1, 1], [[1, 1]], row_upper=total, column_lower=[0.1, 0.2], constant=0.1)
    assert solve_rationally(model) == answer


def test_the_oracle_ends_on_a_model_that_cycles_under_dantzigs_rule():
    matrix = [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]]
    model = pivotry.Model([10, -57, -9, -24], matrix, row_upper=[0, 0, 1], maximize=True)
    assert solve_rationally(model) == ("optimal", 1)


@pytest.mark.parametrize(
    "claim",
    [
        ("optimal", [3, 0], [1]),  # A gap.
        ("optimal", [3, -1], [1]),  # A column's bound is violated.
        ("optimal", [0, 0], [0]),  # The row is violated.
        ("optimal", [4, 0], [2]),  # A reduced cost points to an infinite bound.
        ("infeasible", [0]),
        ("infeasible", [1]),
        ("unbounded", [2, 0], [1, 0]),  # The ray does not improve.
        ("unbounded", [2, 0], [-1, 0]),  # It meets a bound.
    ],
)
def test_the_oracle_rejects_a_false_certificate(monkeypatch, claim):
    monkeypatch.setattr(rational_oracle, "simplex", lambda _: claim)
    with pytest.raises(AssertionError, match="cannot prove"):
        solve_rationally(pivotry.Model([1, 1], [[1, 1]], row_lower=2))


def test_a_ray_needs_a_feasible_point_and_no_upper_bound_ahead():
    problem = Problem(pivotry.Model([-1, -1], [[1, 1]], row_lower=2, column_upper=[inf, 5]))
    assert problem.proves_unbounded([2, 0], [1, 0])
    assert not problem.proves_unbounded([1, 0], [1, 0])
    assert not problem.proves_unbounded([2, 0], [0, 1])


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_repeatable_and_varied(family):
    models = [stress_model(family, seed) for seed in range(20)]
    assert numbers(stress_model(family, 7)) == numbers(models[7]) != numbers(models[8])
    assert {model.maximize for model in models} == {False, True}
    rows = sorted(model.shape[0] for model in models)
    assert FEWEST_ROWS <= rows[0] < 10 < 30 < rows[-1] <= MOST_ROWS


def test_data_that_a_double_cannot_hold_is_refused():
    assert double(Decimal("0.1") + Decimal("0.2")) == 0.3
    with pytest.raises(ValueError, match="too many digits"):
        double(2001**5)


@pytest.mark.parametrize(
    ("optimum", "answer", "expected"),
    [
        (0, ("optimal", 9e-7), "right"),
        (0, ("optimal", -2e-6), "wrong objective"),
        (-1000, ("optimal", -1000.0009), "right"),
        (-1000, ("optimal", -1000.002), "wrong objective"),
        (0, ("optimal", nan), "wrong objective"),
        (0, ("optimal", 5.0, True), "doubtful"),
        (0, ("infeasible", None), "wrong verdict"),
        (0, ("time_limit", None, True), "failed"),
    ],
)
def test_grades(optimum, answer, expected):
    assert grade(Answer("optimal", Fraction(optimum)), *answer) == expected
