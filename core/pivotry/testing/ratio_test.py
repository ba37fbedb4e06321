"""The conformance tests of a `RatioTest`, on made-up breakpoints."""

from __future__ import annotations

import operator
from math import inf
from typing import Any

import numpy as np
import pytest

from pivotry.strategy.breakpoints import Breakpoints
from pivotry.strategy.ratio_test import RatioTest
from pivotry.testing.common import Conformance
from pivotry.testing.models import generate

# Relative. A step that is too long by no more than this is taken for a rounding error.
ROUNDING = 1e-9
RANDOM_STEPS = 200

# The arguments of `Breakpoints`: gaps, pivots, ranges and the slope.
AWKWARD: dict[str, tuple[Any, ...]] = {
    "one": ([2.0], [1.0]),
    "all at zero": ([0.0, 0.0, 0.0], [1.0, 3.0, 2.0]),
    "exact ties": ([3.0, 1.0, 2.0, 9.0], [3.0, 1.0, 2.0, 1.0]),
    "overshot already": ([1.0, -5e-8, -1e-8], [1.0, 0.5, 2.0]),
    "all overshot": ([-5e-8, -1e-8], [0.5, 2.0]),
    "a tempting large pivot": ([100.1, 1.0], [100.0, 1.0]),
    "a small pivot that blocks": ([5.0, 1e-4], [1.0, 1e-4]),
    "far away": ([3e15, 1e15], [1.0, 1e-3]),
    "a block among ranges": ([1.0, 2.0, 3.0], [1.0, 1.0, 1.0], [1.0, inf, 1.0], 100.0),
    "a slope that runs out": ([3.0, 1.0, 4.0, 2.0], [1.0, 1.0, 1.0, 1.0], 1.0, 1.5),
    "a slope that lasts to the end": ([1.0, 2.0], [1.0, 1.0], 1.0, 2.0),
}


def _assert_allowed(test: RatioTest, breakpoints: Breakpoints) -> None:
    choice = operator.index(test.choose(breakpoints))
    assert 0 <= choice < breakpoints.count, "choose must return the index of a breakpoint"
    # Read only now, as a compiled test may have reordered them.
    gaps, pivots, step = breakpoints.gaps, breakpoints.pivots, breakpoints.ratios[choice]
    passed = gaps + breakpoints.tolerance < step * pivots * (1 - ROUNDING)
    lost = (pivots * breakpoints.ranges)[passed].sum()
    assert lost <= breakpoints.slope * (1 + ROUNDING), (
        f"the step to breakpoint {choice} goes too far, past {np.flatnonzero(passed)}"
    )


class RatioTestConformance(Conformance):
    """A step passes no breakpoint that blocks, and ends before the slope turns negative."""

    def test_it_is_asked(self) -> None:
        for method in self.create().methods:
            assert self.solve(generate("plain").model, method=method).stats["ratio_test_calls"] > 0

    @pytest.mark.parametrize("name", AWKWARD)
    def test_an_awkward_step_is_allowed(self, name: str) -> None:
        _assert_allowed(self.create(), Breakpoints(*AWKWARD[name]))

    def test_random_steps_are_allowed(self) -> None:
        test, rng = self.create(), np.random.default_rng(0)
        for _ in range(RANDOM_STEPS):
            count = int(rng.integers(1, 40))
            pivots = 10 ** rng.uniform(-4, 2, count)
            gaps = pivots * rng.integers(0, 8, count) + rng.uniform(-1e-7, 1e-7, count)
            ranges = np.where(rng.random(count) < 0.8, rng.uniform(0.1, 2, count), inf)
            ranges[rng.integers(count)] = inf
            _assert_allowed(test, Breakpoints(gaps, pivots, ranges, 10 ** rng.uniform(-2, 2)))
