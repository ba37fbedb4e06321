"""The `bound-flipping` ratio test.

The breakpoints within Harris's bound are a group of near ties. Groups are passed until the slope
runs out, and the largest pivot of the last group is chosen. If that is poor beside one that was
passed, the step stops at an earlier group.

I. Maros, "A generalized dual phase-2 simplex algorithm", European Journal of Operational Research
149 (2003), 1-16.
A. Koberstein, "The dual simplex method, techniques for a fast and stable implementation",
PhD thesis, University of Paderborn, 2005.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.breakpoints import Breakpoints
from cython.cimports.pivotry.strategy.ratio_test import RatioTest
from cython.cimports.pivotry_plugins.ratio_tests.groups import (
    harris_bound,
    largest_pivot,
    take_within,
)

import pivotry

# In a scaled problem, a pivot of this size is good in any company.
GOOD_PIVOT = cython.declare(cython.double, 1.0)
# The window of breakpoints that are looked at grows by this factor, so that few passes suffice.
WINDOW_GROWTH = cython.declare(cython.double, 4.0)
# A step that has passed this many groups is a long one. With more than `MANY` breakpoints still
# ahead, taking them group by group would be quadratic, so bisection passes all but a `FEW`.
LONG_STEP = cython.declare(cython.int, 2)
MANY = cython.declare(cython.int, 24)
FEW = cython.declare(cython.int, 4)
# Where bisection picks the farthest breakpoint, this share of its step leaves out it and its ties.
JUST_SHORT = cython.declare(cython.double, 0.999)


@cython.cclass
class BoundFlipping(RatioTest):
    """Pass breakpoints for as long as the objective improves, with Harris's tolerances.

    The dual method can pass a boxed variable, which flips to its other bound. The primal method
    can pass a variable that becomes feasible in phase 1, and in phase 2 this is Harris's test.
    """

    name = "bound-flipping"
    interface = INTERFACE_VERSION
    pivot_share = pivotry.Option(
        0.1,
        "A long step is cut short unless its pivot has this share of the largest one passed.",
        minimum=0.0,
        maximum=1.0,
    )

    share: cython.double
    slope_left: cython.double

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.share = self.pivot_share

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, breakpoints: Breakpoints) -> cython.int:
        # Nearly all breakpoints are far away: widen a window until it uses up the slope.
        count = breakpoints.count
        bound = harris_bound(breakpoints, 0, count)
        reach = WINDOW_GROWTH * bound
        near = take_within(breakpoints, 0, count, reach)
        change = _slope_change(breakpoints, 0, near)
        while change < breakpoints.slope and near < count:
            reach = WINDOW_GROWTH * max(reach, harris_bound(breakpoints, near, count))
            wider = take_within(breakpoints, near, count, reach)
            if wider == near:
                break
            change += _slope_change(breakpoints, near, wider)
            near = wider

        group_end = breakpoints.scratch
        group_end[0] = groups = done = 0
        self.slope_left = breakpoints.slope
        while done < near and self.slope_left > 0.0:
            end = done
            if groups == LONG_STEP and near - done > MANY:
                end = _skip_ahead(self, breakpoints, done, near)
            if end == done:
                if groups:
                    bound = min(reach, harris_bound(breakpoints, done, near))
                end = take_within(breakpoints, done, near, bound)
                self.slope_left -= _slope_change(breakpoints, done, end)
                if end == done:
                    break
            groups += 1
            group_end[groups] = done = end
        return _stable_choice(breakpoints, groups, self.share) if groups else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _slope_change(points: Breakpoints, first: cython.int, last: cython.int) -> cython.double:
    change = 0.0
    for k in range(first, last):
        change += points.rate[k] * points.span[points.item[k]]
    return change


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _skip_ahead(
    test: BoundFlipping, points: Breakpoints, first: cython.int, last: cython.int
) -> cython.int:
    """Pass, by bisection, all but the last few breakpoints that the slope can afford."""
    gap, rate = points.gap, points.rate
    while last - first > FEW:
        middle = (first + last) // 2
        end = take_within(points, first, last, gap[middle] / rate[middle])
        if end == last:
            end = take_within(points, first, last, JUST_SHORT * gap[middle] / rate[middle])
        if end in (first, last):
            break
        change = _slope_change(points, first, end)
        if change < test.slope_left:
            test.slope_left -= change
            first = end
        else:
            last = end
    return first


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _stable_choice(points: Breakpoints, groups: cython.int, share: cython.double) -> cython.int:
    """Step back from the last group until one holds a good pivot."""
    group_end = points.scratch
    best = largest_pivot(points, group_end[groups - 1], group_end[groups])
    if groups > 1:
        largest = points.rate[largest_pivot(points, 0, group_end[groups])]
        while points.rate[best] < min(GOOD_PIVOT, share * largest):
            groups -= 1
            best = largest_pivot(points, group_end[groups - 1], group_end[groups])
    points.passed = group_end[groups - 1]
    return best


@pivotry.hookimpl
def pivotry_ratio_tests() -> list[type[pivotry.RatioTest]]:
    return [BoundFlipping]
