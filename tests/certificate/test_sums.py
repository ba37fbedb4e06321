"""Sums in twice the precision, against fractions."""

from fractions import Fraction

import numpy as np
import pytest

import pivotry
from pivotry.certificate.sums import Sums

fractions = np.vectorize(Fraction, otypes=[object])


def cancelling(rng, size):
    """Columns in equal pairs, and a vector whose large entries cancel within each pair."""
    matrix = np.repeat(rng.normal(size=(size, size)) * (rng.random((size, size)) < 0.6), 2, axis=1)
    large = rng.normal(size=size) * 10.0 ** rng.integers(0, 18, size)
    vector = np.column_stack([large, rng.normal(size=size) - large]).ravel()
    return matrix, vector, vector * 2.0**-54 * rng.uniform(-1, 1, 2 * size)


def assert_within_their_bounds(table, truth, share):
    high, low, terms, error = table
    assert (abs(fractions(high) + fractions(low) - truth) <= fractions(error)).all()
    assert (error <= share * terms).all()


@pytest.mark.parametrize("seed", range(10))
def test_activities_lie_within_their_error_bounds(seed):
    matrix, x, remainders = cancelling(np.random.default_rng(seed), 12)
    sums = Sums(*matrix.shape)
    sums.set_values(pivotry.Model(0, matrix).columns, x, remainders)
    truth = fractions(matrix) @ (fractions(x) + fractions(remainders))
    assert_within_their_bounds(sums.table[:, len(x) :], truth, 1e-29)
    assert (abs(fractions(matrix @ x) - truth) > fractions(sums.table[3, len(x) :])).any()


@pytest.mark.parametrize("seed", range(10))
def test_prices_lie_within_their_error_bounds(seed):
    rng = np.random.default_rng(seed)
    matrix, y, remainders = cancelling(rng, 12)
    costs, sums = rng.normal(size=12) * 10.0 ** rng.integers(0, 20, 12), Sums(24, 12)
    sums.set_prices(pivotry.Model(0, matrix.T).columns, costs, y, remainders, -1.0)
    truth = fractions(matrix) @ (fractions(y) + fractions(remainders)) - fractions(costs)
    assert_within_their_bounds(sums.table[:, :12], truth, 1e-14)
    assert (sums.table[3, :12] <= 1e-11 * abs(sums.table[0, :12])).all()


def test_a_sum_with_no_rounding_has_no_error_and_an_underflow_has_some():
    sums = Sums(2, 2)
    sums.set_values(pivotry.Model(0, [[3, -4], [0, 1e-320]]).columns, np.array([8.0, 0.375]))
    assert sums.table[:, 2].tolist() == [22.5, 0.0, 25.5, 0.0]
    assert sums.table[3, 3] > 0
