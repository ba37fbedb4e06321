"""Each ratio test against its definition: sorting, or Harris's groups taken one at a time."""

import numpy as np
import pytest

import pivotry

TOLERANCE = 1e-7


@pytest.fixture
def stop(probe, open_engine):
    """The breakpoint chosen and those passed. The engine must not have had to step in."""
    engine = open_engine(pivotry.Model([1], [[1]], 1)).engine

    def choose(*breakpoints, name="bound-flipping", **options):
        rule = pivotry.Config(ratio_test={"name": name, **options}).create().ratio_test
        found = probe.stop(engine, rule, *breakpoints)
        assert engine.counters.read()["interventions"]["ratio_test"] == 0
        return found

    return choose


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
def test_distinct_breakpoints_are_passed_in_order_until_the_slope_runs_out(stop, count):
    rng = np.random.default_rng(count)
    for _ in range(100):
        rate, span = rng.uniform(0.5, 2, count), spans(rng, count, 0.5 / count)
        step = 1e-2 * rng.permutation(np.arange(1, count + 1)) ** rng.uniform(1, 3)
        slope = rng.uniform(0, 1.6 * count)
        choice, passed = stop(step * rate, rate, span, slope, TOLERANCE)
        assert choice == by_sorting(step * rate, rate, span, slope)
        assert sorted(passed) == list(np.flatnonzero(step < step[choice]))


def test_a_long_step_through_many_ties_stops_where_sorting_does(stop):
    rng = np.random.default_rng(0)
    for _ in range(200):
        rate, span = 2.0 ** rng.integers(0, 3, 300), spans(rng, 300, 0.001)
        step = rng.integers(0, rng.integers(2, 12), 300).astype(float)
        slope = rng.uniform(0, 700)
        choice, passed = stop(step * rate, rate, span, slope, TOLERANCE)
        assert step[choice] == step[by_sorting(step * rate, rate, span, slope)]
        assert sorted(passed) == list(np.flatnonzero(step < step[choice]))


def test_near_ties_and_poor_pivots_are_settled_by_groups(stop):
    rng = np.random.default_rng(0)
    other_than_sorting = 0
    for _ in range(500):
        count = rng.integers(1, 20)
        rate, span = 10 ** rng.uniform(-2, 1.5, count), spans(rng, count, 0.1)
        gap = rate * rng.choice([0, 1, 1.7, 2.9, 31], count) + TOLERANCE * rng.uniform(-1, 1, count)
        slope = rng.uniform(0, 2 * count)
        choice, passed = stop(gap, rate, span, slope, TOLERANCE)
        assert choice == by_groups(gap, rate, span, slope)
        other_than_sorting += choice != by_sorting(gap, rate, span, slope)
        left = gap - rate * max(gap[choice] / rate[choice], 0)
        assert (np.delete(left, passed) >= -1.001 * TOLERANCE).all()
        assert (left[passed] < 0).all()
        assert np.isfinite(span[passed]).all()
    assert other_than_sorting > 100


def near_ties(rng):
    count = rng.integers(1, 20)
    rate, span = 10 ** rng.uniform(-2, 1.5, count), spans(rng, count, 0.1)
    return rate * rng.choice([0, 1, 1.7], count) + TOLERANCE * rng.random(count), rate, span


def test_harris_takes_the_largest_pivot_of_the_first_group_and_passes_nothing(stop):
    rng, later = np.random.default_rng(0), 0
    for _ in range(300):
        gap, rate, span = near_ties(rng)
        choice, passed = stop(gap, rate, span, 1e3, TOLERANCE, name="harris")
        within = gap / rate <= min((gap + TOLERANCE) / rate)
        assert (choice, len(passed)) == (np.argmax(rate * within), 0)
        later += choice != np.argmin(gap / rate)
    assert later > 30


def test_the_textbook_test_takes_the_least_ratio_however_poor_its_pivot(stop):
    rng = np.random.default_rng(0)
    for _ in range(300):
        gap, rate, span = near_ties(rng)
        choice, passed = stop(gap, rate, span, 1e3, TOLERANCE, name="textbook")
        assert (choice, len(passed)) == (np.argmin(gap / rate), 0)


def test_the_textbook_test_gives_a_tie_to_the_first_variable_even_after_rounding(stop):
    gap, rate = [5, 0.1 + 0.2, 0.3, 30], [1, 1, 1, 100]
    assert stop(gap, rate, np.full(4, np.inf), 1.0, TOLERANCE, name="textbook")[0] == 1


def test_the_tolerance_buys_a_larger_pivot(stop):
    blocking = [0, 1e-3], [1e-6, 1], np.full(2, np.inf), 1.0
    assert stop(*blocking, TOLERANCE)[0] == 1
    assert stop(*blocking, 0.0)[0] == 0


def test_a_step_is_cut_short_of_a_poor_pivot(stop):
    good_then_poor = [1, 2e-5], [1, 1e-5], np.array([1, np.inf]), 5.0, TOLERANCE
    assert stop(*good_then_poor)[0] == 0
    assert stop(*good_then_poor, pivot_share=0)[0] == 1


@pytest.mark.parametrize("name", ["bound-flipping", "harris", "textbook"])
def test_rounding_does_not_lose_the_breakpoint_that_sets_the_bound(stop, name):
    """A gap so large absorbs the tolerance, and `gap / rate * rate` falls short of it."""
    assert stop([2.0**50, 2.0**40], [1, 49], np.full(2, np.inf), 1.0, TOLERANCE, name=name)[0] == 1


def test_a_breakpoint_that_blocks_is_not_passed_even_if_rounding_overshoots_it(stop):
    gap, span = [1, 2.0**40, 2.0**41 + 0.01], np.array([1, np.inf, np.inf])
    choice, passed = stop(gap, [1, 1, 2], span, 5.0, TOLERANCE)
    assert (choice, list(passed)) == (2, [0])
