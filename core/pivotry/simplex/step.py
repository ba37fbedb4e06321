"""The engine's side of a ratio test: it calls the rule, and checks that the step is allowed."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.rules import as_index, in_python
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import STEP_ROUNDING
from cython.cimports.pivotry.strategy.breakpoints import Breakpoints
from cython.cimports.pivotry.strategy.ratio_test import RatioTest


class Step(Breakpoints):
    """Each method's subclass lists the breakpoints, and acts on the one that is chosen."""

    def __init__(self, pivoting: Pivoting, rule: RatioTest, room: cython.int) -> None:
        self.reserve(room)
        self.pivoting = pivoting
        self.state: State = pivoting.state
        self.crossed = self.arena.ints(room)
        self.crossed_count = 0
        self.use(rule)

    def use(self, rule: RatioTest) -> cython.int:
        self.rule = rule
        self.python_choose: Any = in_python(rule, RatioTest, "choose")
        return 0

    def stop(self, slope: cython.double, tolerance: cython.double) -> cython.int:
        """The breakpoint to stop at, of at least one. Those before it are then in `crossed`."""
        self.slope, self.tolerance, self.passed = slope, tolerance, 0
        choice: cython.int
        self.pivoting.counters.ratio_tests += 1
        self.pivoting.counters.ratio_test_work += self.count
        self.pivoting.monitor.running = cython.cast(cython.p_void, self.rule)
        if self.python_choose is None:
            choice = self.rule.c_choose(self)
        else:
            with cython.gil:
                choice = as_index(self.rule, self.python_choose(self), self.count)
        self.pivoting.monitor.running = cython.NULL
        if 0 <= choice < self.count and self.allows(choice):
            return choice
        self.pivoting.counters.overruled_steps += 1
        self.crossed_count = 0
        return self.nearest()

    def allows(self, choice: cython.int) -> cython.bint:
        """Whether the objective improves all the way to a breakpoint. Fills `crossed`."""
        gap, rate = self.gap, self.rate
        step = gap[choice] / rate[choice]
        self.crossed_count = 0
        if not step > 0.0:
            return True
        shorter, tolerance, passed = step * (1.0 - STEP_ROUNDING), self.tolerance, self.passed
        lost = 0.0
        for k in range(self.count):
            if k < passed:
                if not gap[k] < step * rate[k] or k == choice:
                    continue
            elif not gap[k] + tolerance < shorter * rate[k]:
                continue
            lost += rate[k] * self.span[self.item[k]]
            self.crossed[self.crossed_count] = self.item[k]
            self.crossed_count += 1
        return lost <= self.slope * (1.0 + STEP_ROUNDING) and lost < INFINITY

    def nearest(self) -> cython.int:
        first = 0
        for k in range(1, self.count):
            if self.gap[k] * self.rate[first] < self.gap[first] * self.rate[k]:
                first = k
        return first

    def can_use_up(self, slope: cython.double) -> cython.bint:
        """Whether there is a breakpoint, and passing all would take this much off the slope."""
        for k in range(self.count):
            slope -= self.rate[k] * self.span[self.item[k]]
            if slope <= 0.0:
                return True
        return False
