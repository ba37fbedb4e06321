"""The plain arrays that a strategy may hand to Numba hold what its other views show."""

import gc

import numpy as np
import pytest

import pivotry
from pivotry.testing.models import generate, sparse_table
from pivotry_plugins.pivot_searches.lower_bound import LowerBound


def dense(lines):
    """Line k is row k of the result."""
    starts, ends, indices, values = lines
    table = np.zeros((len(starts), len(starts)))
    for k, (start, end) in enumerate(zip(starts, ends, strict=True)):
        assert len(set(indices[start:end])) == end - start
        table[k, indices[start:end]] = values[start:end]
    return table


def walk(lists, count):
    first, following = lists
    line = first[count]
    while line >= 0:
        yield line
        line = following[line]


def filling(size, largest):
    """With entries of 1 only, many cancel."""
    rng = np.random.default_rng(size)
    return sparse_table(rng, size, size, largest) + sparse_table(rng, size, size, largest)


@pytest.mark.parametrize("first", [0, 7])
@pytest.mark.parametrize("largest", [1, 9])
def test_the_active_matrix_is_the_schur_complement_by_row_and_by_column(largest, first):
    expected, calls = [], []

    class Checking(LowerBound):
        def choose(self, active):
            row, column = super().choose(active)
            if active.size - active.remaining < first:
                return row, column
            columns, rows, column_lists, row_lists, floors = active.arrays
            table = dense(rows)
            assert (table == dense(columns).T).all()
            assert (rows[1] - rows[0] == active.row_counts).all()
            assert (floors == active.floors).all()
            assert (active.row_values(row) == table[row, active.row(row)]).all()
            count = active.row_counts[row]
            assert list(walk(row_lists, count)) == list(active.rows_with(count))
            assert list(walk(column_lists, count)) == list(active.columns_with(count))
            if expected:
                np.testing.assert_allclose(table, expected.pop(), atol=1e-9)
            expected.append(table - np.outer(table[:, column], table[row] / table[row, column]))
            calls.append(len(rows[3]))
            return row, column

    pivotry.LU(filling(80, largest), scaler="none", pivot_search=Checking)
    assert len(calls) > 50
    assert len(set(calls)) > 1, "the storage must have moved on the way"


def test_each_factorization_has_its_own_rows_and_the_arrays_outlive_it():
    kept = []

    class Keeping(LowerBound):
        def choose(self, active):
            columns, rows, *_ = active.arrays
            assert (dense(rows) == dense(columns).T).all()
            kept.extend([*columns, *rows])
            return super().choose(active)

    model = generate("plain").model
    keys = {"refactor": {"name": "fixed-count", "limit": 20}, "presolve": False}
    result = pivotry.solve(model, pivot_search=Keeping, **keys)
    assert result.stats == pivotry.solve(model, pivot_search=LowerBound, **keys).stats
    assert len({len(start) for start in kept[::8]}) > 1
    before = [array.tobytes() for array in kept]
    gc.collect()
    pivotry.solve(model, **keys)
    assert [array.tobytes() for array in kept] == before
    with pytest.raises(ValueError, match="read-only"):
        kept[-1][0] = 1


def test_the_factors_come_by_row_and_by_column():
    table = filling(12, 9)
    lower, upper = np.tril(table, -1), np.triu(table, 1)
    diagonal = np.arange(1.0, 13)
    arrays = pivotry.Factors.from_triangles(lower + np.eye(12), upper + np.diag(diagonal)).arrays
    np.testing.assert_array_equal([*map(dense, arrays[:4])], [lower.T, lower, upper.T, upper])
    assert (arrays[4] == diagonal).all()


@pytest.mark.parametrize("size", [1, 8, 21])
@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        lambda b: np.array(b, np.int32),
        lambda b: np.array(b, ">f8"),
        lambda b: np.repeat(np.array(b), 2)[::2],
        lambda b: np.array(b[::-1])[::-1],
    ],
)
def test_a_vector_may_come_in_any_form(form, size):
    factors = pivotry.Factors.from_triangles(np.eye(size), 2 * np.eye(size))
    b = [float(k) if k % 9 == 1 else 0.0 for k in range(1, size + 1)]
    assert list(2 * factors.solve(form(b))) == b
    for wrong in (np.zeros(size + 1), np.zeros((size, 1))):
        with pytest.raises(ValueError, match="shape"):
            factors.solve(wrong)


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_a_pricing_rule_gets_the_row_of_the_inverse_and_solves(method):
    seen = []

    class Checking(pivotry.Pricing):
        def choose(self, candidates):
            with pytest.raises(RuntimeError, match="only in update"):
                _ = candidates.inverse_row
            return candidates.best

        def update(self, candidates):
            inverse = np.linalg.inv(candidates.matrix.toarray()[:, candidates.basic])
            row = candidates.inverse_row
            np.testing.assert_allclose(row, inverse[candidates.position], atol=1e-9)
            np.testing.assert_allclose(candidates.solve(row), inverse @ row, atol=1e-7)
            np.testing.assert_allclose(candidates.solve(row, "T"), row @ inverse, atol=1e-7)
            with pytest.raises(ValueError, match="NaN"):
                candidates.solve(row * np.nan)
            seen.append(candidates)

    keys = {"refactor": {"name": "fixed-count", "limit": 7}, "presolve": False}
    pivotry.solve(generate("plain", 20).model, pricing=Checking, method=method, **keys)
    assert len(seen) > 14
    with pytest.raises(RuntimeError, match="only in update"):
        _ = seen[0].inverse_row
