"""The factorization and its updates, held against dense algebra for every search and updater."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

import pivotry
from sparse_cases import (
    NEVER,
    SEARCHES,
    UPDATERS,
    exchange,
    loaded,
    replace,
    square,
    upper_triangle,
    vector,
)

each_search = pytest.mark.parametrize("search", SEARCHES)
each_updater = pytest.mark.parametrize("updater", UPDATERS.values(), ids=UPDATERS)
# More than two words of the second bitmap, which covers 4096 positions with each.
LARGE = 9000
# Nonzeros of a right-hand side. The kernel follows a running mean of the results' density, so
# this goes from the two-level bitmap through the plain one to the scan, and back.
KERNEL_TOUR = [1] * 10 + [150] * 10 + [LARGE] * 10 + [2] * 70


def assert_close(actual, expected, tolerance=1e-9):
    assert np.abs(actual - expected).max() <= tolerance * np.abs(expected).max()


def assert_solves(lu, matrix, rng):
    size = len(matrix)
    b = np.column_stack([vector(rng, size, 1), vector(rng, size, size)])
    assert_close(lu.solve(b), np.linalg.solve(matrix, b))
    assert_close(lu.solve(b, "T"), np.linalg.solve(matrix.T, b))


def replace_some_column(lu, matrix, rng, count):
    column = vector(rng, len(matrix), count)
    pivots = np.abs(np.linalg.solve(matrix, column))
    j = rng.choice(np.flatnonzero(pivots >= 0.5 * pivots.max()))
    lu.replace_column(j, column)
    matrix[:, j] = column


@each_search
@each_updater
@pytest.mark.parametrize(("size", "count"), [(1, 1), (2, 2), (64, 2), (50, 4), (25, 20)])
def test_a_long_run_of_updates(search, updater, size, count):
    """Far more updates than columns, so that every store has to grow and to move its lines."""
    rng = np.random.default_rng([size, SEARCHES.index(search)])
    matrix = square(rng, size, count)
    policy = {"name": "fixed-count", "limit": 120}
    lu = pivotry.LU(matrix, pivot_search=search, updater=updater, refactor=policy)
    for step in range(150):
        if step % 5 == 0:
            assert_solves(lu, matrix, rng)
        replace_some_column(lu, matrix, rng, count)
    assert_solves(lu, matrix, rng)
    # A wrong update would be caught and mended by a factorization, so there must be few of those.
    assert 2 <= lu.stats["factorizations"] <= 4
    assert lu.stats["refactor_reasons"]["update_failed"] == 0


@each_updater
@pytest.mark.parametrize("seed", range(4))
def test_a_long_run_with_no_engine_to_mend_it(updater, seed):
    rng = np.random.default_rng(seed)
    size = 40 + 30 * seed
    lower, upper = upper_triangle(rng, size, 1, unit=True).T, upper_triangle(rng, size, 1.5)
    updater, matrix = loaded(updater, upper, lower), (lower @ upper).toarray()
    for step in range(300):
        position, column = exchange(rng, updater, size, 1 + step % 4)
        assert replace(updater, position, column)
        matrix[:, position] = column
        if step % 10 == 9:
            b = vector(rng, size, size if step % 20 == 9 else 1)
            assert_close(updater.ftran(b), np.linalg.solve(matrix, b), 1e-7)
            assert_close(updater.btran(b), np.linalg.solve(matrix.T, b), 1e-7)


@each_search
@each_updater
def test_fill_far_beyond_the_room_that_the_elimination_starts_with(search, updater):
    rng = np.random.default_rng(1)
    matrix = square(rng, 160, 7)
    lu = pivotry.LU(matrix, pivot_search=search, updater=updater, refactor=NEVER)
    assert lu.stats["factor_nonzeros"] > 3 * np.count_nonzero(matrix)
    for _ in range(5):
        replace_some_column(lu, matrix, rng, 100)
    assert_solves(lu, matrix, rng)


@each_updater
@pytest.mark.parametrize("density", [0.0, 0.2, 0.6])
def test_the_dense_finish_from_any_point(updater, density):
    rng = np.random.default_rng(2)
    matrix = square(rng, 90, 6)
    searches = []
    for finish in (1.0, density):
        search = {"name": "suhl", "dense_finish": finish}
        lu = pivotry.LU(matrix, pivot_search=search, updater=updater, refactor=NEVER)
        searches.append(lu.stats["pivot_searches"])
    assert searches[1] < searches[0] - 10
    for _ in range(20):
        assert_solves(lu, matrix, rng)
        replace_some_column(lu, matrix, rng, 5)


def with_dependent_columns(rng, size, count, lost):
    """Small integers, so that the dependence is exact."""
    matrix = np.rint(2 * square(rng, size, count))
    for j in range(lost):
        matrix[:, j] = matrix[:, lost + j] - 2 * matrix[:, 2 * lost + j]
    assert np.linalg.matrix_rank(matrix) == size - lost
    return matrix[:, rng.permutation(size)]


@each_search
@each_updater
def test_a_singular_matrix_is_refused_and_nothing_is_lost(search, updater):
    rng = np.random.default_rng(3)
    with pytest.raises(pivotry.SingularError):
        pivotry.LU(with_dependent_columns(rng, 30, 4, 1), pivot_search=search, updater=updater)
    matrix = square(rng, 30, 4)
    lu = pivotry.LU(matrix, pivot_search=search, updater=updater)
    for j in range(5):
        replace_some_column(lu, matrix, rng, 3)
        with pytest.raises(pivotry.SingularError):
            lu.replace_column(j, matrix[:, j + 1] - matrix[:, j + 2])
        assert_solves(lu, matrix, rng)


@each_search
@each_updater
@pytest.mark.parametrize(("count", "lost"), [(2, 1), (4, 5), (25, 3)])
def test_a_singular_basis_is_repaired_with_as_many_slacks_as_it_lacks(search, updater, count, lost):
    rng = np.random.default_rng(count)
    size = 30
    matrix = with_dependent_columns(rng, size, count, lost)
    model = pivotry.Model(rng.normal(size=size), matrix, -1.0, 1.0, -5.0, 5.0)
    status = pivotry.BasisStatus
    basis = pivotry.Basis([status.BASIC] * size, [status.AT_LOWER] * size)
    result = pivotry.solve(model, basis=basis, pivot_search=search, updater=updater, presolve=False)
    assert result.stats["repaired_columns"] == lost
    # Feasible, and as good as the bound that its duals give.
    reduced = model.costs - result.duals @ matrix
    assert np.abs(matrix @ result.x).max() <= 1 + 1e-7
    assert np.abs(result.x).max() <= 5 + 1e-7
    bound = -np.abs(result.duals).sum() - 5 * np.abs(reduced).sum()
    assert model.costs @ result.x == pytest.approx(bound, rel=1e-8)


@pytest.mark.parametrize("trans", ["N", "T"])
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_each_kernel_of_the_triangular_solves(side, trans):
    rng = np.random.default_rng(4)
    lower, upper = upper_triangle(rng, LARGE, 0.8, unit=True).T, upper_triangle(rng, LARGE, 0.8)
    solve = getattr(pivotry.Factors.from_triangles(lower, upper), f"solve_{side}")
    triangle = lower if side == "lower" else upper
    triangle = sparse.csr_array(triangle.T if trans == "T" else triangle)
    edges = np.zeros(LARGE)
    edges[[0, 63, 64, 4095, 4096, 8191, 8192, LARGE - 1]] = 1.0
    b = np.column_stack([edges, *(vector(rng, LARGE, count) for count in KERNEL_TOUR)])
    expected = spsolve_triangular(triangle, b, lower=(side == "lower") == (trans == "N"))
    for k in range(b.shape[1]):
        assert_close(solve(b[:, k], trans), expected[:, k], 1e-12)


@each_updater
def test_each_kernel_between_updates_of_a_large_basis(updater):
    rng = np.random.default_rng(5)
    lower, upper = upper_triangle(rng, LARGE, 0.4, unit=True).T, upper_triangle(rng, LARGE, 0.8)
    updater, original = loaded(updater, upper, lower), sparse.csc_array(lower @ upper)
    replaced = {}
    for count in KERNEL_TOUR:
        # Nonzeros wherever the leaving row of the inverse has them, so that there is a bump.
        position = int(rng.integers(LARGE))
        row = np.abs(updater.btran(np.eye(1, LARGE, position)[0]))
        column = vector(rng, LARGE, 2) + np.where(row > 0, rng.uniform(1, 2, LARGE), 0.0)
        assert replace(updater, position, column)
        replaced[position] = sparse.csc_array(column[:, None])
        positions, columns = list(replaced), sparse.hstack(list(replaced.values()))
        b = vector(rng, LARGE, count)
        b[position] = 1.0
        x, y = updater.ftran(b), updater.btran(b)
        from_new = columns @ x[positions]
        x[positions] = 0.0
        assert_close(original @ x + from_new, b)
        product = y @ original
        product[positions] = y @ columns
        assert_close(product, b)
    assert len(updater.factors.row_operations()) > 20
