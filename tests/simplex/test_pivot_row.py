"""The pivot row against a row of the dense tableau."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import medium_model


def can_enter(parts):
    return (parts.status != pivotry.BasisStatus.BASIC) & (parts.lower < parts.upper)


@pytest.mark.parametrize("seed", range(2))
def test_each_row_is_the_tableaus_whether_sparse_or_dense(midway, seed):
    parts = midway(seed)
    forms = set()
    for position, expected in enumerate(parts.tableau()):
        row, listed, by_column = parts.pivot_row(position)
        assert_allclose(row, expected * can_enter(parts), atol=1e-9)
        assert_allclose(by_column, expected, atol=1e-9)
        forms.add("dense" if listed is None else "sparse")
        # A row must also leave nothing behind when it was never listed, or never spent.
        if position % 3 > 0:
            assert sorted(parts.list_row()) == list(np.flatnonzero(row))
    assert forms == {"sparse", "dense"}


def test_a_row_is_spent_on_the_reduced_costs(midway):
    parts = midway(0)
    for position in range(len(parts.x)):
        row, _, _ = parts.pivot_row(position)
        expected = parts.reduced - 0.5 * row
        parts.subtract_row(0.5)
        assert_allclose(parts.reduced, expected, atol=1e-12)


def test_the_copy_by_rows_follows_the_exchanges(open_engine):
    parts = open_engine(medium_model(1), factorize_every=1000)
    parts.run("primal", 60)
    assert parts.updates > 40
    movable = can_enter(parts)
    for position, expected in enumerate(parts.tableau()):
        assert_allclose(parts.pivot_row(position)[0], expected * movable, atol=1e-8)


def test_an_entry_that_cancels_on_the_way_is_listed_once(open_engine):
    """The first row of the inverse is all ones, so a sum passes through zero in any order."""
    matrix = np.zeros((4, 30))
    matrix[:, :4] = np.eye(4) - np.eye(4, k=1)
    matrix[:, 4], matrix[:, 5] = [1, -1, 1, -1], [1, -1, -1, 1]
    parts = open_engine(pivotry.Model(np.ones(30), matrix, 1, 1), [0, 1, 2, 3])
    parts.compute()
    row, listed, _ = parts.pivot_row(list(parts.basic).index(0))
    assert sorted(listed) == [4, 5]
    assert_allclose(row, 0, atol=1e-30)
