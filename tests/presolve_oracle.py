"""Random problems for presolve, HiGHS without its own presolve as the solver, and the checks."""

import numpy as np
import pytest
from scipy.sparse import block_diag, csc_array, hstack, identity
from scipy.sparse.linalg import splu

import pivotry
from pivotry.model.basis import BasisStatus
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.problem import Problem, Vertex

highspy = pytest.importorskip("highspy")

BASIC, AT_LOWER, AT_UPPER, FREE = BasisStatus
# In the order of HighsBasisStatus.
FROM_HIGHS = np.array([AT_LOWER, BASIC, AT_UPPER, FREE], np.int8)


def make_problem(matrix, costs, rows, columns, constant=0.0):
    """`rows` and `columns` list a pair of bounds for each."""
    rows, columns = (np.array(b, float).reshape(-1, 2).T.copy() for b in (rows, columns))
    return Problem(
        ColumnMatrix.from_data(matrix), np.array(costs, float), *rows, *columns, constant
    )


def vectors_of(problem):
    bounds = problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper
    return problem.costs, *bounds


def as_model(problem):
    costs, *bounds = vectors_of(problem)
    return pivotry.Model(costs, problem.matrix, *bounds, constant=problem.constant)


def side_by_side(problems):
    """One problem that holds all these, which share no row and no column."""
    matrix = ColumnMatrix.from_data(block_diag([p.matrix.to_scipy() for p in problems]))
    vectors = map(np.concatenate, zip(*map(vectors_of, problems), strict=True))
    return Problem(matrix, *vectors, sum(p.constant for p in problems))


def random_problem(seed, spread=0, singletons=0):
    """A degenerate problem built around a known optimum, scaled by up to 10**spread either way.

    It has `singletons` more columns of one entry for each row, on average.
    """
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 22, 2)
    matrix = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.uniform(1.5, 5) / max(m, n))
    matrix = matrix.astype(float)
    for lines in (matrix, matrix.T):
        for _ in range(rng.integers(3)):
            target, first, second = rng.integers(len(lines), size=3)
            lines[target] = rng.choice([-2, -1, 1, 3]) * lines[first]
            lines[target] += rng.integers(2) * lines[second]
    if singletons:
        more = np.eye(m)[:, rng.integers(m, size=singletons * m)]
        matrix = np.hstack([matrix, more * rng.choice([-2, -1, 1, 4], singletons * m)])
        n = matrix.shape[1]

    def bounds_and_duals(values):
        gaps = rng.choice([0, 1, 3, np.inf], (len(values), 2), p=rng.dirichlet([4, 1, 1, 3]))
        signs = (gaps == 0) * rng.integers(3, size=gaps.shape)
        return values[:, None] + gaps * [-1, 1], signs[:, 0] - signs[:, 1]

    x = rng.integers(-2, 4, n) * (rng.random(n) < 0.7)
    columns, reduced_costs = bounds_and_duals(x)
    rows, duals = bounds_and_duals(matrix @ x)
    costs = duals @ matrix + reduced_costs
    r, c = (10 ** rng.uniform(-spread, spread, (size, 1)) for size in (m, n))
    problem = make_problem(r * matrix * c.T, costs * c[:, 0], rows * r, columns / c, 1.5)
    return problem, costs @ x + 1.5


def load(problem, **options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "small_matrix_value": 1e-12, **options}.items():
        highs.setOptionValue(name, value)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = problem.matrix.shape
    lp.col_cost_, lp.offset_ = problem.costs, problem.constant
    lp.col_lower_, lp.col_upper_ = problem.column_lower, problem.column_upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    matrix = problem.matrix
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.start, matrix.index
    lp.a_matrix_.value_ = matrix.value
    highs.passModel(lp)
    return highs


def solve(problem, **options):
    """The vertex at which HiGHS stops."""
    m, n = problem.matrix.shape
    if n == 0:
        return Vertex(np.zeros(0), np.zeros(m), np.zeros(0, np.int8), np.zeros(m, np.int8))
    highs = load(problem, presolve="off", solver="simplex", **options)
    highs.run()
    solution, basis = highs.getSolution(), highs.getBasis()
    return Vertex(
        np.array(solution.col_value),
        np.array(solution.row_dual),
        FROM_HIGHS[[int(status) for status in basis.col_status]],
        FROM_HIGHS[[int(status) for status in basis.row_status]],
    )


def objective(problem, vertex):
    return problem.costs @ vertex.x + problem.constant


def _variables(problem, vertex):
    return (
        np.concatenate([vertex.column_status, vertex.row_status]),
        np.concatenate([problem.column_lower, problem.row_lower]),
        np.concatenate([problem.column_upper, problem.row_upper]),
    )


def assert_valid_basis(problem, vertex):
    m = problem.matrix.shape[0]
    status, lower, upper = _variables(problem, vertex)
    assert np.count_nonzero(status == BASIC) == m
    assert np.isfinite(lower[status == AT_LOWER]).all()
    assert np.isfinite(upper[status == AT_UPPER]).all()
    assert np.isinf([lower[status == FREE], upper[status == FREE]]).all()
    basis = csc_array(hstack([problem.matrix.to_scipy(), identity(m)]))[:, status == BASIC]
    if m > 50:
        splu(basis)  # raises if singular
        return
    dense = basis.toarray()
    for axis in (0, 1) * 10:
        dense /= np.sqrt(np.abs(dense).max(axis, keepdims=True))
    assert np.linalg.matrix_rank(dense) == m


def assert_optimal(problem, vertex, tolerance=1e-9):
    """Check the basis, both feasibilities and complementarity, relative to the terms' sizes."""
    assert_valid_basis(problem, vertex)
    matrix = problem.matrix.to_scipy()
    status, lower, upper = _variables(problem, vertex)
    values = np.concatenate([vertex.x, matrix @ vertex.x])
    slop = tolerance * (1 + np.concatenate([abs(vertex.x), abs(matrix) @ abs(vertex.x)]))
    assert (values >= lower - slop).all()
    assert (values <= upper + slop).all()
    rests = np.choose(status, [values, lower, upper, 0])
    # A free row's zero is not where it was once columns are fixed, and any place is as good.
    is_free_row = (status == FREE) & (np.arange(len(status)) >= len(vertex.x))
    assert (abs(values - rests) <= slop)[~is_free_row].all()

    duals = np.concatenate([problem.costs - vertex.duals @ matrix, vertex.duals])
    slop = tolerance * (1 + np.concatenate([abs(vertex.duals) @ abs(matrix), abs(vertex.duals)]))
    is_fixed = (lower == upper) & (status != BASIC)
    assert (duals <= slop)[(status != AT_LOWER) & ~is_fixed].all()
    assert (duals >= -slop)[(status != AT_UPPER) & ~is_fixed].all()
