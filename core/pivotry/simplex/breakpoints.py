"""The long-step ratio test with Harris's tolerances, for both methods.

A step goes along a piecewise linear objective, which improves while its slope stays positive.
Breakpoint k comes at a step of `gap[k] / rate[k]`. Passing it takes `rate[k] * span[item[k]]` off
the slope, so one of infinite span blocks.

Each gap may be overshot by the tolerance. Harris's bound is the longest step that allows,
`min((gap + tolerance) / rate)`, and the breakpoints within it are a group of near ties. Groups are
passed until the slope runs out, and the largest rate, that is, the largest pivot, of the last
group is chosen. If that is poor beside one that was passed, the step stops at an earlier group.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5
(1973), 1-28.
A. Koberstein, "The dual simplex method, techniques for a fast and stable implementation",
PhD thesis, University of Paderborn, 2005.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.simplex.tolerances import GOOD_PIVOT, HARRIS_MARGIN, PIVOT_SHARE

# The window of breakpoints that are looked at grows by this factor, so that few passes suffice.
WINDOW_GROWTH = cython.declare(cython.double, 4.0)
# A step that has passed this many groups is a long one. With more than `MANY` breakpoints still
# ahead, taking them group by group would be quadratic, so bisection passes all but a `FEW`.
LONG_STEP = cython.declare(cython.int, 2)
MANY = cython.declare(cython.int, 24)
FEW = cython.declare(cython.int, 4)
# Where bisection picks the farthest breakpoint, this share of its step leaves out it and its ties.
JUST_SHORT = cython.declare(cython.double, 0.999)


class Breakpoints:
    """The caller fills `item`, `gap`, `rate`, `count` and `span`. `choose` reorders the lists."""

    def __init__(self, room: cython.int) -> None:
        self.arena = Arena()
        self.count = 0
        self.item = self.arena.ints(room + 1)
        self.gap = self.arena.doubles(room + 1)
        self.rate = self.arena.doubles(room + 1)
        self.span: cython.p_double = cython.NULL
        self.passed = self.arena.ints(room + 1)
        self.passed_count = 0
        self.group_end = self.arena.ints(room + 2)
        self.slope_left = 0.0

    def choose(self, slope: cython.double, tolerance: cython.double) -> cython.int:
        """The breakpoint to stop at, or -1 if there is none. Those before it are in `passed`.

        `slope_left` is positive if even the last breakpoint leaves some slope.
        """
        self.passed_count = 0
        self.slope_left = slope
        if self.count == 0:
            return -1
        # Nearly all breakpoints are far away: widen a window until it uses up the slope.
        bound = self.harris_bound(0, self.count, tolerance)
        reach = WINDOW_GROWTH * bound
        near = self.take_within(0, self.count, reach)
        change = self.slope_change(0, near)
        while change < slope and near < self.count:
            reach = WINDOW_GROWTH * max(reach, self.harris_bound(near, self.count, tolerance))
            wider = self.take_within(near, self.count, reach)
            if wider == near:
                break
            change += self.slope_change(near, wider)
            near = wider

        groups = 0
        done = 0
        while done < near and self.slope_left > 0.0:
            end = done
            if groups == LONG_STEP and near - done > MANY:
                end = self.skip_ahead(done, near)
            if end == done:
                if groups:
                    bound = min(reach, self.harris_bound(done, near, tolerance))
                end = self.take_within(done, near, bound)
                self.slope_left -= self.slope_change(done, end)
                if end == done:
                    break
            groups += 1
            self.group_end[groups] = end
            done = end
        return self.stable_choice(groups, tolerance) if groups else -1

    def harris_bound(
        self, first: cython.int, last: cython.int, tolerance: cython.double
    ) -> cython.double:
        """The longest step that overshoots none of these by more than the tolerance."""
        gap, rate = self.gap, self.rate
        bound: cython.double = INFINITY
        for k in range(first, last):
            if gap[k] + tolerance < bound * rate[k]:
                bound = (gap[k] + tolerance) / rate[k]
        return max(bound, 0.0) * (1.0 + HARRIS_MARGIN)

    def take_within(self, first: cython.int, last: cython.int, step: cython.double) -> cython.int:
        """Move the breakpoints that this step reaches to the front, and return their end."""
        item, gap, rate = self.item, self.gap, self.rate
        for k in range(first, last):
            if gap[k] <= step * rate[k]:
                item[first], item[k] = item[k], item[first]
                gap[first], gap[k] = gap[k], gap[first]
                rate[first], rate[k] = rate[k], rate[first]
                first += 1
        return first

    def slope_change(self, first: cython.int, last: cython.int) -> cython.double:
        change = 0.0
        for k in range(first, last):
            change += self.rate[k] * self.span[self.item[k]]
        return change

    def skip_ahead(self, first: cython.int, last: cython.int) -> cython.int:
        """Pass, by bisection, all but the last few breakpoints that the slope can afford."""
        while last - first > FEW:
            middle = (first + last) // 2
            end = self.take_within(first, last, self.gap[middle] / self.rate[middle])
            if end == last:
                end = self.take_within(
                    first, last, JUST_SHORT * self.gap[middle] / self.rate[middle]
                )
            if end in (first, last):
                break
            change = self.slope_change(first, end)
            if change < self.slope_left:
                self.slope_left -= change
                first = end
            else:
                last = end
        return first

    def largest_rate(self, first: cython.int, last: cython.int) -> cython.int:
        best = first
        for k in range(first + 1, last):
            if self.rate[k] > self.rate[best]:
                best = k
        return best

    def stable_choice(self, groups: cython.int, tolerance: cython.double) -> cython.int:
        """Step back from the last group until one holds a good pivot."""
        best = self.largest_rate(self.group_end[groups - 1], self.group_end[groups])
        if groups == 1:
            return best
        largest = self.rate[self.largest_rate(0, self.group_end[groups])]
        while self.rate[best] < min(GOOD_PIVOT, PIVOT_SHARE * largest):
            groups -= 1
            best = self.largest_rate(self.group_end[groups - 1], self.group_end[groups])
        step = self.gap[best] / self.rate[best]
        if not step > 0.0:
            return best
        for k in range(self.group_end[groups]):
            allowed = tolerance if k >= self.group_end[groups - 1] else 0.0
            overshot: cython.bint = self.gap[k] - step * self.rate[k] < -allowed
            if overshot and k != best and self.span[self.item[k]] < INFINITY:
                self.passed[self.passed_count] = self.item[k]
                self.passed_count += 1
        return best
