"""The long step against sorting, and against Harris's groups taken one at a time."""

import numpy as np
import pytest

TOLERANCE = 1e-7


def by_sorting(gap, rate, span, slope):
    """The breakpoint at which the slope runs out, or else the last."""
    order = np.argsort(gap / rate)
    spent = np.cumsum((rate * span)[order])
    return order[min(np.searchsorted(spent, slope), len(order) - 1)]


def by_groups(gap, rate, span, slope):
    """The best pivot of the last group that has a good one."""
    ahead, bests = np.arange(len(gap)), []
    while len(ahead) and slope > 0:
        bound = max(min((gap[ahead] + TOLERANCE) / rate[ahead]), 0)
        group = ahead[gap[ahead] / rate[ahead] <= bound]
        bests.append(group[np.argmax(rate[group])])
        slope -= rate[group] @ span[group]
        ahead = np.setdiff1d(ahead, group)
    good = min(1, 0.1 * max(rate[bests]))
    return [best for best in bests if rate[best] >= good][-1]


def spans(rng, count, blocking):
    return np.where(rng.random(count) < blocking, np.inf, rng.uniform(0.1, 2, count))


@pytest.mark.parametrize("count", [1, 6, 40, 600])
def test_distinct_breakpoints_are_passed_in_order_until_the_slope_runs_out(probe, count):
    rng = np.random.default_rng(count)
    for _ in range(100):
        rate, span = rng.uniform(0.5, 2, count), spans(rng, count, 0.5 / count)
        step = 1e-2 * rng.permutation(np.arange(1, count + 1)) ** rng.uniform(1, 3)
        slope = rng.uniform(0, 1.6 * count)
        choice, passed, left = probe.long_step(step * rate, rate, span, slope, TOLERANCE)
        assert choice == by_sorting(step * rate, rate, span, slope)
        assert sorted(passed) == list(np.flatnonzero(step < step[choice]))
        assert left == pytest.approx(slope - (rate * span)[step <= step[choice]].sum())


def test_a_long_step_through_many_ties_stops_where_sorting_does(probe):
    rng = np.random.default_rng(0)
    for _ in range(200):
        rate, span = 2.0 ** rng.integers(0, 3, 300), spans(rng, 300, 0.001)
        step = rng.integers(0, rng.integers(2, 12), 300).astype(float)
        slope = rng.uniform(0, 700)
        choice, passed, _ = probe.long_step(step * rate, rate, span, slope, TOLERANCE)
        assert step[choice] == step[by_sorting(step * rate, rate, span, slope)]
        assert sorted(passed) == list(np.flatnonzero(step < step[choice]))


def test_near_ties_and_poor_pivots_are_settled_by_groups(probe):
    rng = np.random.default_rng(0)
    other_than_sorting = 0
    for _ in range(500):
        count = rng.integers(1, 20)
        rate, span = 10 ** rng.uniform(-2, 1.5, count), spans(rng, count, 0.1)
        gap = rate * rng.choice([0, 1, 1.7, 2.9, 31], count) + TOLERANCE * rng.uniform(-1, 1, count)
        slope = rng.uniform(0, 2 * count)
        choice, passed, _ = probe.long_step(gap, rate, span, slope, TOLERANCE)
        assert choice == by_groups(gap, rate, span, slope)
        other_than_sorting += choice != by_sorting(gap, rate, span, slope)
        left = gap - rate * max(gap[choice] / rate[choice], 0)
        assert (np.delete(left, passed) >= -1.001 * TOLERANCE).all()
        assert (left[passed] < 0).all()
        assert np.isfinite(span[passed]).all()
    assert other_than_sorting > 100


def test_nothing_is_chosen_from_no_breakpoints(probe):
    assert probe.long_step([], [], np.ones(1), 1.0, TOLERANCE)[0] == -1


def test_the_tolerance_buys_a_larger_pivot(probe):
    blocking = [0, 1e-3], [1e-6, 1], np.full(2, np.inf), 1.0
    assert probe.long_step(*blocking, TOLERANCE)[0] == 1
    assert probe.long_step(*blocking, 0.0)[0] == 0


def test_a_step_is_cut_short_of_a_poor_pivot(probe, set_tolerances):
    good_then_poor = [1, 2e-5], [1, 1e-5], np.array([1, np.inf]), 5.0, TOLERANCE
    assert probe.long_step(*good_then_poor)[0] == 0
    set_tolerances(PIVOT_SHARE=0)
    assert probe.long_step(*good_then_poor)[0] == 1


def test_rounding_does_not_lose_the_breakpoint_that_sets_the_bound(probe, set_tolerances):
    """A gap so large absorbs the tolerance, and `gap / rate * rate` falls short of it."""
    alone = [2.0**40], [49], np.array([np.inf]), 1.0, TOLERANCE
    assert probe.long_step(*alone)[0] == 0
    set_tolerances(HARRIS_MARGIN=0)
    assert probe.long_step(*alone)[0] == -1


def test_a_breakpoint_that_blocks_is_not_passed_even_if_rounding_overshoots_it(probe):
    gap, span = [1, 2.0**40, 2.0**41 + 0.01], np.array([1, np.inf, np.inf])
    choice, passed, _ = probe.long_step(gap, [1, 1, 2], span, 5.0, TOLERANCE)
    assert (choice, list(passed)) == (2, [0])
