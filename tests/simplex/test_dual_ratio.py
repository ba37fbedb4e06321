"""The bound-flipping ratio test against a walk along a sorted row of the dense tableau."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry

MIN_PIVOT = 1e-7


def walk(parts, row, excess):
    """The variable at which the excess runs out, or the last; those before it; what is left."""
    free = parts.status == pivotry.BasisStatus.FREE
    helps = (np.sign(excess) * parts.move * row > MIN_PIVOT) | (free & (abs(row) > MIN_PIVOT))
    order = sorted(np.flatnonzero(helps), key=lambda j: parts.reduced[j] / row[j] * np.sign(excess))
    left, reached = abs(excess), []
    for j in order:
        reached.append(j)
        left -= abs(row[j]) * (parts.upper[j] - parts.lower[j])
        if left <= 0:
            break
    return reached[-1] if reached else -1, reached[:-1], left


@pytest.mark.parametrize("filtered", [False, True])
def test_the_variable_at_which_the_slope_runs_out_enters(midway, filtered):
    rng, seen = np.random.default_rng(0), set()
    for seed in range(4):
        parts = midway(seed, ratio_test={"name": "bound-flipping", "pivot_share": 0})
        free = parts.status == pivotry.BasisStatus.FREE
        for position, row in enumerate(parts.tableau()):
            excess = rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 2)
            move = np.where(free, np.sign(excess * row), parts.move)
            parts.reduced[:] = move * rng.uniform(0.1, 1, len(move))
            dense = parts.pivot_row(position)[1] is None
            entering, pivot, passed = parts.dual_ratio(excess, MIN_PIVOT, filtered)
            last, before, left = walk(parts, row, excess)
            if left > 0.5 * abs(excess) + 1e-3:
                assert entering == -1
                seen.add("none")
                continue
            assert (entering, sorted(passed)) == (last, sorted(before))
            assert pivot == pytest.approx(row[entering])
            seen |= {("dense", dense), ("free", free[entering]), ("flips", len(before) > 1)}
    assert len(seen) == 7


@pytest.mark.parametrize("density", [0.03, 0.3])
def test_flips_take_each_variable_to_its_other_bound_and_x_with_them(open_engine, density):
    """With entries of 1 and -1, the sum of the flipped columns often passes through zero."""
    rng = np.random.default_rng(0)
    matrix = rng.choice([-1, 1], (60, 300)) * (rng.random((60, 300)) < density)
    parts, flips = open_engine(pivotry.Model(np.ones(300), matrix, 0, 0, 1, 3)), 0
    parts.compute()
    for position in range(60):
        parts.reduced[:] = parts.move * rng.random(360)
        parts.pivot_row(position)
        _, _, passed = parts.dual_ratio((-1) ** position * 9, MIN_PIVOT, True)
        expected = parts.value.copy()
        expected[passed] = parts.lower[passed] + parts.upper[passed] - expected[passed]
        parts.flip()
        assert_allclose(parts.value, expected, atol=1e-12)
        assert_allclose(parts.x, parts.true_x(), atol=1e-8)
        flips += len(passed)
    assert flips > 100


@pytest.mark.parametrize("filtered", [False, True])
@pytest.mark.parametrize(("min_pivot", "expected"), [(1e-9, 0), (1e-6, 1)])
def test_an_entry_below_the_least_pivot_is_a_zero(open_engine, filtered, min_pivot, expected):
    parts = open_engine(pivotry.Model([0, 100], [[1e-7, 1]], row_lower=1))
    parts.compute()
    parts.pivot_row(0)
    assert parts.dual_ratio(1, min_pivot, filtered)[0] == expected


@pytest.mark.parametrize("filtered", [False, True])
def test_a_near_tie_goes_to_the_larger_pivot(open_engine, filtered):
    parts = open_engine(pivotry.Model([1, 2 + 1e-7], [[1, 2]], row_lower=1))
    parts.compute()
    parts.pivot_row(0)
    assert parts.dual_ratio(1, MIN_PIVOT, filtered)[0] == 1


def test_a_row_in_which_flips_keep_cancelling_is_listed_once(open_engine):
    """Listing it each time would run far past the end of the list."""
    count = 100_001
    costs = np.append(np.ones(count - 1), 2)
    matrix = [np.ones(count), (-1) ** np.arange(count)]
    parts = open_engine(pivotry.Model(costs, matrix, [count - 0.5, -1], np.inf, 0, 1))
    assert parts.pivots("dual") == [(count - 1, count)]
    assert_allclose(parts.x, parts.true_x())
