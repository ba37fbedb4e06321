"""Second bounds for columns, which no optimum may reach."""

from collections import Counter

import attrs
import numpy as np
import pytest
from numpy import inf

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

RULE = ["bound strengthening"]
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
        # The last row that needs it, but only if it has a cost.
        ([[1, 2], [4, 1]], [1, 0], [(6, inf), (12, inf)], [PLUS] * 2, [6, inf]),
        ([[1, 2], [4, 1]], [1, 1], [(6, 9), (25, inf)], [PLUS, (1, inf)], [6, 24]),
        # A row that only holds it back does not count.
        ([[1, 2], [4, 1]], [1, -1], [(6, inf), (-inf, 12)], [PLUS] * 2, [6, inf]),
        # Another column can make a row need it without end.
        ([[1, 1, 0], [1, 0, -1]], [1, 1, 0], [(6, inf), (1, inf)], [PLUS] * 3, [inf, 6, inf]),
        # A free column stays free, and a stand-in for "no bound" gives none.
        ([[1, 1]], [1, 1], [(2, 4)], [(-inf, inf), (1, 3)], [inf, 2]),
        ([[1, -1]], [1, 0], [(1, inf)], [PLUS, (0, 1e12)], [inf, 1e12]),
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


def test_a_column_that_no_row_needs_is_not_fixed():
    widths = ranges([[1, 1], [1, 2]], [1, 1], [(0, inf), (-inf, 1)], [PLUS] * 2)
    assert ((widths > 0) & (widths < 0.01)).all()


def covering(seed, room=9):
    """Columns that must cover 30 rows, within `room` on two more, with signs turned at random."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(1, 3, (32, 60)) * (rng.random((32, 60)) < 0.15) + np.eye(32, 60)
    matrix[30:] = rng.integers(1, 4, (2, 60)) / 10
    rows = [(need, inf) for need in rng.integers(1, 4, 30)] + [(-inf, room)] * 2
    r, c = (rng.choice([-1, 1], (size, 1)) for size in matrix.shape)
    columns = np.sort(np.array([PLUS] * 60) * c)
    return make_problem(
        r * matrix * c.T, rng.integers(4, size=60) * c[:, 0], np.sort(rows * r), columns
    )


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
    assert added > 100


def test_a_covering_problem_keeps_its_optimum():
    for seed in range(30):
        problem = covering(seed)
        reduction = presolve(problem, RULE)
        assert reduction.new_bounds == np.count_nonzero(problem.costs)
        assert_optimal(problem, reduction.postsolve(solve(reduction.problem)))


def test_a_column_on_its_new_bound_goes_back_to_its_own():
    problem = covering(0)
    reduction = presolve(problem, RULE)
    vertex = solve(attrs.evolve(reduction.problem, costs=-problem.costs))
    restored = reduction.postsolve(vertex)
    assert (restored.column_status != vertex.column_status).any()
    assert_valid_basis(problem, restored)
    assert not restored.x[restored.column_status != BASIC].any()


def test_rays_are_those_of_the_model_as_given():
    seen = Counter()
    for seed in range(40):
        model = as_model(covering(seed, room=1.4))
        result, plain = pivotry.solve(model), pivotry.solve(model, presolve=False)
        assert result.status == plain.status
        assert pivotry.check(model, result).holds
        assert result.objective == pytest.approx(plain.objective)
        seen[result.status] += result.stats.get("strengthened_bounds", 0) > 0
    assert seen["optimal"] > 5
    assert seen["infeasible"] > 5
