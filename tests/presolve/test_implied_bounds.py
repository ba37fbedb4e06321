"""Second bounds for columns, which no optimum may reach."""

from collections import Counter

import attrs
import numpy as np
import pytest
from numpy import inf
from scipy import sparse

import pivotry
from pivotry.presolve.presolve import presolve
from presolve_oracle import (
    BASIC,
    as_model,
    assert_optimal,
    assert_valid_basis,
    make_problem,
    objective,
    random_problem,
    side_by_side,
    solve,
)

RULE = ["implied bounds"]
PLUS = (0, inf)


def ranges(matrix, costs, rows, columns):
    """The widths of the columns' ranges, in one of enough copies to be worth the bounds."""
    problem = side_by_side([make_problem(matrix, costs, rows, columns)] * 200)
    if reduction := presolve(problem, RULE):
        problem = reduction.problem
    return (problem.column_upper - problem.column_lower)[: len(costs)]


@pytest.mark.parametrize("row_sign", [1, -1])
@pytest.mark.parametrize("column_sign", [1, -1])
@pytest.mark.parametrize(
    ("matrix", "costs", "rows", "columns", "reach"),
    [
        # The first row that a column would violate.
        ([[1, 2], [4, 1]], [-1, -1], [(-inf, 6), (-inf, 12)], [PLUS, (1, inf)], [2.75, 2]),
        # The last row that needs it, but only if it has a cost.
        ([[1, 2], [4, 1]], [1, 0], [(6, inf), (12, inf)], [PLUS] * 2, [6, inf]),
        ([[1, 1, 0], [1, 0, -1]], [1, 1, 0], [(6, inf), (1, inf)], [PLUS] * 3, [inf, 6, inf]),
        # One new bound leads to another.
        ([[1, -1], [0, 1]], [-1, -1], [(-inf, 0), (-inf, 5)], [PLUS] * 2, [5, 5]),
        # A free column stays free, and a stand-in for "no bound" gives none.
        ([[1, 1]], [-1, -1], [(2, 4)], [(-inf, inf), (1, 3)], [inf, 2]),
        ([[1, -1]], [-1, 0], [(-inf, 1)], [PLUS, (0, 1e12)], [inf, 1e12]),
    ],
)
def test_how_far_a_column_may_go(matrix, costs, rows, columns, reach, row_sign, column_sign):
    found = ranges(
        np.multiply(matrix, row_sign * column_sign),
        np.multiply(costs, column_sign),
        np.sort(np.multiply(rows, row_sign)),
        np.sort(np.multiply(columns, column_sign)),
    )
    assert (found >= reach).all()
    assert found == pytest.approx(reach, rel=0.03)


def test_a_column_that_cannot_move_is_not_fixed():
    assert (ranges([[1, 1], [1, -1]], [1, 1], [(-inf, 0), (-1, 1)], [PLUS] * 2) > 0).all()


def wide_problem(seed, spread=0):
    parts, optima = zip(*(random_problem(12 * seed + k, spread) for k in range(12)), strict=True)
    return side_by_side(parts), sum(optima)


@pytest.mark.parametrize("spread", [0, 3])
def test_no_optimum_rests_on_a_new_bound(spread):
    added = 0
    for seed in range(40):
        problem, optimum = wide_problem(seed, spread)
        if reduction := presolve(problem, RULE):
            added += reduction.new_bounds
            vertex = solve(reduction.problem)
            assert_optimal(problem, vertex, tolerance=1e-7)
            assert objective(problem, vertex) == pytest.approx(optimum, abs=1e-5)
    assert added > 300


def test_a_column_on_its_new_bound_goes_back_to_its_own():
    moved = 0
    for seed in range(20):
        problem, _ = wide_problem(seed)
        if reduction := presolve(problem, RULE):
            vertex = solve(reduction.problem, simplex_iteration_limit=2)
            restored = reduction.postsolve(vertex)
            assert_valid_basis(problem, restored)
            places = restored.x, problem.column_lower, problem.column_upper, 0
            assert np.array_equal(restored.x, np.choose(restored.column_status, places))
            assert np.array_equal(restored.column_status == BASIC, vertex.column_status == BASIC)
            moved += np.count_nonzero(restored.column_status != vertex.column_status)
    assert moved > 20


def packing(seed):
    """A packing problem, which has no dual feasible slack basis, and two covering rows."""
    rng = np.random.default_rng(seed)
    matrix = sparse.random_array((30, 80), density=0.15, random_state=rng) + sparse.eye_array(
        30, 80
    )
    rows = [(-inf, 5)] * 28 + [(1, inf)] * 2
    return make_problem(matrix, rng.uniform(-2, 0.5, 80), rows, [PLUS] * 80)


def test_rays_are_those_of_the_model_as_given():
    seen = Counter()
    for seed in range(45):
        problem = packing(seed)
        lower = problem.row_lower.copy()
        lower[-2:] = [1, 1, 400][seed % 3]
        model = as_model(attrs.evolve(problem, row_lower=lower))
        result, plain = pivotry.solve(model), pivotry.solve(model, presolve=False)
        assert result.status == plain.status
        assert pivotry.check(model, result).holds
        assert result.objective == pytest.approx(plain.objective)
        seen[result.status] += result.stats.get("implied_bounds", 0) > 0
    assert seen["optimal"] > 5
    assert seen["infeasible"] > 5
