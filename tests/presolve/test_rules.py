"""Each reduction alone: what it removes, what it must leave, and the way back."""

from itertools import product

import numpy as np
import pytest
from numpy import inf

from pivotry.presolve.presolve import ALL, presolve
from presolve_oracle import assert_optimal, make_problem, objective, solve

PLUS, BOX, ANY = (0, inf), (0, 4), (-inf, inf)

# For each rule: matrix, costs, row bounds, column bounds, and the shape that is left.
CASES = {
    "empty rows": ([[0, 0], [1, 1]], [1, 2], [(-1, 1), (1, inf)], [PLUS] * 2, (1, 2)),
    "singleton rows": ([[-2, 0], [1, 1]], [1, 2], [(-1, inf), (1, inf)], [PLUS] * 2, (1, 2)),
    "redundant rows": ([[1, 2], [1, 1]], [1, 2], [(-inf, 12), (1, inf)], [BOX] * 2, (1, 2)),
    "forcing rows": (
        [[1, -2, 0], [1, 1, 1]],
        [-1, 5, 1],
        [(-inf, -8), (5, inf)],
        [BOX] * 3,
        (1, 1),
    ),
    "implied rows": (
        [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0]],
        [-2, -1, -2, -1],
        [(-inf, 1), (-inf, 2), (-inf, 3)],
        [PLUS] * 4,
        (2, 4),
    ),
    "fixed columns": ([[1, 3, 1]], [1, 2, 3], [(8, inf)], [PLUS, (2, 2), PLUS], (1, 2)),
    "dual fixing": ([[1, -1, 1]], [1, 2, -1], [(8, inf)], [PLUS, PLUS, BOX], (1, 1)),
    "forcing columns": (
        [[1, 1, 0], [2, 0, 1], [0, 1, 1]],
        [0, 1, 2],
        [(3, inf), (9, inf), (1, 1)],
        [PLUS] * 3,
        (1, 2),
    ),
    "dominated columns": (
        [[1, 0, 1], [0, 1, 1]],
        [1, 1, 3],
        [(1, 1), (2, 2)],
        [PLUS, PLUS, BOX],
        (2, 2),
    ),
    "free singletons": (
        [[2, 1, 1], [0, 1, 2]],
        [1, 3, 2],
        [(9, inf), (1, 6)],
        [PLUS, BOX, BOX],
        (1, 2),
    ),
    "slack columns": ([[1, 1, 2], [0, 1, -1]], [3, 1, 1], [(9, 9), (0, 1)], [BOX] * 3, (2, 2)),
    "doubleton equations": (
        [[2, 1, 0], [1, 1, 1]],
        [-3, 1, 1],
        [(5, 5), (4, inf)],
        [BOX, (1, 3), PLUS],
        (1, 2),
    ),
    "tight doubletons": (
        [[1, -2, 0], [1, 0, 1]],
        [1, 4, 4],
        [(-inf, 0), (7, 7)],
        [PLUS, (0, 1), PLUS],
        (1, 2),
    ),
    "substitution": (
        [[1, -1, -1], [1, 2, 0], [1, 0, 3]],
        [1, 1, 1],
        [(0, 0), (2, 9), (3, 9)],
        [PLUS, BOX, BOX],
        (2, 2),
    ),
    "parallel rows": ([[1, 2], [-2, -4]], [1, 1], [(1, 5), (-inf, -4)], [PLUS] * 2, (1, 2)),
    "parallel columns": (
        [[1, -2, 1], [2, -4, 0]],
        [1, -2, 2],
        [(-3, -3), (-inf, -7)],
        [BOX] * 3,
        (2, 2),
    ),
    "dependent equations": (
        [[1, 1, 0, 1], [0, 1, 1, 2], [1, 3, 2, 5]],
        [1, 2, 3, 4],
        [(1, 1), (2, 2), (5, 5)],
        [PLUS] * 4,
        (2, 4),
    ),
}


def assert_reduces(problem, rule, shape):
    reduction = presolve(problem, [rule])
    assert reduction.problem.matrix.shape == shape
    assert reduction.counts == {rule: sum(problem.matrix.shape) - sum(shape)}
    vertex = solve(reduction.problem)
    restored = reduction.postsolve(vertex)
    assert_optimal(problem, restored)
    assert objective(reduction.problem, vertex) == pytest.approx(objective(problem, restored))


@pytest.mark.parametrize(
    "rule", [r for r in ALL if r not in ("bound strengthening", "dualization")]
)
@pytest.mark.parametrize("row_factor", [1, -1, 1e-3, -7e3])
@pytest.mark.parametrize("column_factor", [1, -1, 3e2])
def test_rule_alone(rule, row_factor, column_factor):
    matrix, costs, rows, columns, shape = CASES[rule]
    problem = make_problem(
        np.multiply(matrix, row_factor * column_factor),
        np.multiply(costs, column_factor),
        np.sort(np.multiply(rows, row_factor)),
        np.sort(np.divide(columns, column_factor)),
    )
    assert_reduces(problem, rule, shape)


def test_a_dearer_parallel_column_is_fixed():
    problem = make_problem([[1, 2], [1, 2]], [1, 3], [(1, 5), (2, 6)], [PLUS, BOX])
    assert_reduces(problem, "parallel columns", (2, 1))


def test_one_of_two_equal_columns_stays_though_each_dominates_the_other():
    problem = make_problem([[1, 1]], [1, 1], [(1, 1)], [PLUS] * 2)
    assert_reduces(problem, "dominated columns", (1, 1))


def test_one_of_two_rows_stays_though_each_implies_the_other():
    problem = make_problem([[1, 0], [2, 0]], [-1, 1], [(-inf, 1), (-inf, 2)], [PLUS] * 2)
    assert_reduces(problem, "implied rows", (1, 2))


def test_substitution_uses_an_inequality_that_another_column_makes_tight():
    problem = make_problem(
        [[1, 1, 1], [1, 0, 2], [1, 0, -1]],
        [1, -1, 0],
        [(-inf, 5), (1, 3), (0, 2)],
        [ANY, PLUS, BOX],
    )
    assert_reduces(problem, "substitution", (2, 2))


@pytest.mark.parametrize("rival", [0.5, 2, 4])
def test_a_tight_row_has_a_dual_of_its_own_sign_when_both_columns_are_zero(rival):
    matrix = [[1, -5, 0], [1, 0, 1]]
    problem = make_problem(matrix, [1, 10, rival], [(-inf, 0), (3, 3)], [PLUS, (0, 1), PLUS])
    assert_reduces(problem, "tight doubletons", (1, 2))


def assignment_relaxation(n):
    """The equations of Adams and Johnson's linearization of the quadratic assignment problem."""
    places = list(product(range(n), repeat=2))
    rows = [{(p,): 1 for p in places if p[axis] == k} for axis in (0, 1) for k in range(n)]
    for p, axis, k in product(places, (0, 1), range(n)):
        if k != p[axis]:
            others = [q for q in places if q[axis] == k and q[1 - axis] != p[1 - axis]]
            rows.append({(p,): -1} | {tuple(sorted((p, q))): 1 for q in others})
    columns = sorted({name for row in rows for name in row})
    matrix = np.array([[row.get(name, 0) for name in columns] for row in rows])
    bounds = [(1, 1)] * 2 * n + [(0, 0)] * (len(rows) - 2 * n)
    return make_problem(matrix, np.arange(len(columns)) % 7, bounds, [PLUS] * len(columns))


def test_the_search_for_dependent_equations_goes_on_while_it_finds_them():
    problem = assignment_relaxation(6)
    rank = np.linalg.matrix_rank(problem.matrix.to_scipy().toarray())
    assert_reduces(problem, "dependent equations", (rank, problem.matrix.shape[1]))


def test_all_costless_slacks_of_a_row_go():
    matrix = [[1, -2, 3, 1, 1], [0, 0, 0, 1, -1]]
    problem = make_problem(matrix, [0, 0, 0, 1, 1], [(19, 20), (0, 1)], [BOX] * 5)
    assert_reduces(problem, "slack columns", (2, 2))


@pytest.mark.parametrize(
    ("rule", "matrix", "costs", "rows", "columns"),
    [
        ("parallel rows", [[1, 1], [1, 1 + 1e-10]], [1, 1], [(1, 2)] * 2, [PLUS] * 2),
        ("parallel columns", [[1, 1], [1, 1 + 1e-10]], [1, 1], [(1, 2)] * 2, [PLUS] * 2),
        ("dependent equations", [[1, 1], [1, 1 + 1e-10]], [1, 1], [(1, 1)] * 2, [PLUS] * 2),
        ("dependent equations", [[1, 1], [2, 2]], [1, 1], [(1, 1), (3, 3)], [PLUS] * 2),
        ("forcing rows", [[1e-10, 1e-10]], [-1, -1], [(-inf, 1e-10)], [PLUS] * 2),
        ("redundant rows", [[1e-10, 1e-10]], [-1, -1], [(-inf, 7e-10)], [BOX] * 2),
        ("dual fixing", [[1e-10, 1]], [1, 1e12], [(1, inf)], [PLUS] * 2),
        # Pricing out a slack would start the simplex method on a penalty, or dual infeasible.
        ("slack columns", [[1, -1, 1], [0, 0, 1]], [9, 9, 1], [(1, 1), (0, 2)], [BOX] * 3),
        ("slack columns", [[1, 1], [0, 1]], [9, 1], [(1, 1), (0, 2)], [PLUS] * 2),
        # The row is slack if y rests on its own bound, gains by rising, or is held by another row.
        ("tight doubletons", [[1, -5], [1, 0]], [0, 1], [(-inf, 0), (1, 2)], [PLUS, (1, 2)]),
        ("tight doubletons", [[1, -5], [1, 0]], [0, -1], [(-inf, 0), (1, 2)], [PLUS, BOX]),
        ("tight doubletons", [[1, -5], [1, 1]], [0, 1], [(-inf, 0), (2, 3)], [(0, 1), BOX]),
        # Rounding in the activity hides that the first column can be negative.
        ("free singletons", [[1, 1, 1]], [1, 1, 1], [(7, 7)], [(0, 1e19), BOX, BOX]),
        # The merged column could rest at zero, but its parts could not.
        ("parallel columns", [[1, -1]], [0, 0], [(-1, 1)], [(5, inf), PLUS]),
    ],
)
def test_near_misses_stay(rule, matrix, costs, rows, columns):
    assert presolve(make_problem(matrix, costs, rows, columns), [rule]) is None


def test_true_cancellation_leaves_no_entry():
    matrix = [[0.1, 0.3, 0], [0.7, 2.1, 1], [1, 1, 1]]
    problem = make_problem(matrix, [1, 1, 1], [(1, 1), (8, 9), (0, 9)], [BOX] * 3)
    assert len(presolve(problem, ["doubleton equations"]).problem.matrix.value) == 3
