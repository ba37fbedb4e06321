"""The crash against the same rules on a dense matrix, and against what they are for."""

import numpy as np
import pytest

import pivotry
from random_models import disguised, medium_model


def dense_crash(model, any_cost):
    """The basic variable of each row."""
    matrix, (rows, columns) = abs(model.matrix.toarray()), model.shape
    bounds = np.isfinite([model.column_lower, model.column_upper]).any(axis=0)
    lengths = np.minimum(np.count_nonzero(matrix, axis=0), 7)
    wanted = (model.column_lower < model.column_upper) & (
        any_cost | (model.costs == 0) | (bounds == 0)
    )
    basic, touched = columns + np.arange(rows), np.zeros(rows, bool)
    for j in sorted(np.flatnonzero(wanted), key=lambda j: (bounds[j], lengths[j])):
        column = matrix[:, j]
        pivots = column * ~touched * ((model.row_lower == model.row_upper) | (bounds[j] == 0))
        if pivots.max() >= max(0.5 * column.max(), 1e-3):
            basic[pivots.argmax()] = j
            touched |= column > 0
    return basic


def is_triangular(basis):
    """In some order of its rows and columns, and with no zero on the diagonal."""
    pattern = basis != 0
    while len(pattern) and (pattern.sum(axis=0) == 1).any():
        j = np.argmax(pattern.sum(axis=0) == 1)
        pattern = np.delete(pattern[~pattern[:, j]], j, axis=1)
    return not len(pattern)


@pytest.mark.parametrize("any_cost", [False, True])
def test_the_crash_takes_the_columns_that_its_rules_name(open_engine, any_cost):
    for seed in range(10):
        model = disguised(medium_model(seed), seed, spread=0.3)
        parts = open_engine(model, cold=True, start={"name": "triangular", "max_growth": 1e300})
        taken = parts.start("primal" if any_cost else "dual")
        assert list(parts.basic) == list(dense_crash(model, any_cost))
        assert taken == np.count_nonzero(parts.basic < model.shape[1]) > 0
        assert sorted(parts.basic) == list(
            np.flatnonzero(parts.status == pivotry.BasisStatus.BASIC)
        )
        assert is_triangular(parts.matrix[:, parts.basic])


def chain(size, below):
    """Each column hangs on the two before it, so the inverse grows as Fibonacci's numbers do."""
    matrix = np.eye(size) - below * (np.eye(size, k=1) + np.eye(size, k=2))
    return pivotry.Model(np.zeros(size), matrix, 1, 1)


@pytest.mark.parametrize(
    ("model", "without"),
    [
        (chain(40, 0.99), {"max_growth": 1e300}),
        (pivotry.Model([0], [[1e-6]], 1, 1), {"min_pivot": 0}),
        (
            pivotry.Model([0], [[1], [1e6]], [1, 0], [1, 1]),
            {"pivot_share": 0, "max_growth": 1e300},
        ),
    ],
    ids=["growth", "pivot size", "pivot share"],
)
def test_each_limit_keeps_the_inverse_small(open_engine, model, without):
    def largest_of_inverse(**options):
        parts = open_engine(model, cold=True, start={"name": "triangular", **options})
        parts.start("primal")
        return abs(parts.inverse()).max()

    assert largest_of_inverse() <= 1e3
    assert largest_of_inverse(**without) > 1e5


def test_the_growth_bound_leaves_most_of_a_long_chain_in_the_basis(open_engine):
    assert open_engine(chain(40, 0.99), cold=True).start("primal") > 30


def test_columns_start_at_the_bound_nearer_to_zero(open_engine):
    lower, upper = [-1, -3, -np.inf, 2, -np.inf], [2, 2, 5, np.inf, np.inf]
    parts = open_engine(pivotry.Model(np.ones(5), np.ones((1, 5)), 1, 1, lower, upper), cold=True)
    assert list(parts.value[:5]) == [-1, 2, 5, 2, 0]


def test_the_slack_start_takes_no_column(open_engine):
    assert open_engine(chain(40, 0.99), cold=True, start="slack").start("primal") == 0
