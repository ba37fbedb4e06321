"""Attempts to make the check accept a false claim, on models of one-digit numbers.

Every row is there twice and every column has a negated twin, so that a forger can add vectors of
any size that cancel. The claims start from the true proof for another model with the same matrix.
"""

import math

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import pivotry
from rational_oracle import solve_rationally

M, N = 3, 3
ATTEMPTS = settings(max_examples=200, deadline=None, derandomize=True, database=None)


def digits(shape, least=-9):
    return arrays(float, shape, elements=st.integers(least, 9), fill=st.nothing())


sizes = st.integers(0, 22).map(lambda exponent: 10.0**exponent)


def model_of(matrix, costs, lower, widths):
    """The last column is split in two of opposite signs, and a width of 9 stands for no bound."""
    matrix = np.tile(np.column_stack([matrix, -matrix[:, -1]]), (2, 1))
    upper = np.where(widths == 9, math.inf, lower + widths // 3)
    return pivotry.Model(np.append(costs, -costs[-1]), matrix, np.tile(lower, 2), np.tile(upper, 2))


@st.composite
def forgeries(draw):
    matrix, widths = draw(digits((M, N))), draw(digits(M, 0))
    costs, lower = draw(digits(N)), draw(digits(M))
    model = model_of(matrix, costs, lower, widths)
    if draw(st.booleans()):
        other = model_of(matrix, draw(digits(N)), lower, widths)
    else:
        other = model_of(matrix, costs, draw(digits(M)), draw(digits(M, 0)))
    claim = pivotry.solve(other)
    along_x = draw(sizes) * np.array([0.0] * (N - 1) + [1, 1]) * draw(st.booleans())
    along_y = draw(sizes) * np.kron([1, -1], draw(digits(M))) * draw(st.booleans())
    fields = {"model": model, "exact": None, "remainders": None}
    if claim.x is not None:
        fields["x"] = claim.x + along_x
    if claim.status == "optimal":
        fields["duals"] = claim.duals + along_y
        fields["reduced_costs"] = model.costs - fields["duals"] @ model.matrix
        fields["objective"] = math.fsum(model.costs * fields["x"])
    else:
        ray = claim.ray + (along_y if claim.status == "infeasible" else along_x)
        fields["ray"] = ray / (abs(ray).max() or 1)
    return attrs.evolve(claim, **fields)


def assert_true_if_accepted(claim):
    if pivotry.check(claim.model, claim).holds:
        truth = solve_rationally(claim.model)
        assert claim.status == truth.status
        if truth.status == "optimal":
            assert abs(claim.objective - truth.objective) <= 1e-6 * max(1, abs(truth.objective))


@ATTEMPTS
@given(forgeries())
def test_large_vectors_that_cancel_prove_nothing_false(claim):
    assert_true_if_accepted(claim)


@ATTEMPTS
@given(forgeries(), sizes, digits(N + 1), digits(2 * M))
def test_remainders_prove_nothing_false(claim, size, below_x, below_duals):
    remainders = {"x": below_x * size * 1e-20, "duals": below_duals * size * 1e-20}
    assert_true_if_accepted(attrs.evolve(claim, remainders=remainders))


@ATTEMPTS
@given(digits((M, N)), digits(M), digits(M), digits(2 * M), st.integers(5, 320))
def test_a_tiny_weight_beside_cancelling_ones_is_no_contradiction(matrix, x, big, small, exponent):
    model = model_of(matrix, np.zeros(N), matrix @ abs(x), np.zeros(M))
    ray = np.kron([1, -1], big) + small * 10.0**-exponent
    assume(ray.any())
    assert not pivotry.check(model, pivotry.Result(model=model, status="infeasible", ray=ray))


def test_remainders_cannot_stand_in_for_the_vector():
    model = pivotry.Model([1], [[1]], row_lower=2)
    result = pivotry.solve(model)
    forged = attrs.evolve(result, x=np.zeros(1), remainders={"x": result.x})
    assert "remainders that lie below" in pivotry.check(model, forged).violations[0].condition


def test_a_violation_within_the_tolerance_is_weighed_by_its_dual():
    """x is 5e-8 short, which the row's dual makes five units of the objective."""
    model = pivotry.Model([0, 1], [[1, 0], [-1e8, 1]], [1, -1e8])
    fields = {"x": np.array([1 - 5e-8, 0]), "duals": np.array([1e8, 1]), "objective": 0.0}
    claim = pivotry.Result(model=model, status="optimal", reduced_costs=np.zeros(2), **fields)
    failed = [v.condition for v in pivotry.check(model, claim).violations if not v.holds]
    assert "primal feasibility" not in failed
    assert "duality gap" in failed


def test_a_price_within_the_tolerance_is_weighed_by_how_far_its_column_can_go():
    model = pivotry.Model([-5e-8, 1], [[1, 1]], row_upper=1e4)
    fields = {"x": np.zeros(2), "duals": np.zeros(1), "objective": 0.0}
    claim = pivotry.Result(model=model, status="optimal", reduced_costs=model.costs, **fields)
    failed = [v.condition for v in pivotry.check(model, claim).violations if not v.holds]
    assert failed == ["duality gap"]


def optimum(model, x, duals):
    x, duals = np.array(x, float), np.array(duals, float)
    derived = {"objective": model.costs @ x, "reduced_costs": model.costs - duals @ model.matrix}
    return pivotry.Result(model=model, status="optimal", x=x, duals=duals, **derived)


@pytest.mark.parametrize(("first", "upper"), [(0, math.inf), (1, 0)])
def test_large_bounds_elsewhere_excuse_nothing(first, upper):
    model = pivotry.Model(
        0, np.eye(4), [1, 1e14, 1e14, 1e14], column_upper=[upper, *[math.inf] * 3]
    )
    assert not pivotry.check(model, optimum(model, [first, 1e14, 1e14, 1e14], np.zeros(4)))


def test_a_small_price_counts_all_the_way_to_a_far_bound():
    model = pivotry.Model(
        [-1e-9, 1], [[1, 1]], 1, column_lower=[0, 1], column_upper=[1e12, math.inf]
    )
    assert not pivotry.check(model, optimum(model, [0, 1], [0]))
