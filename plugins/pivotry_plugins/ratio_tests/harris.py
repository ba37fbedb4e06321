"""The `harris` ratio test.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5
(1973), 1-28.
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


@cython.cclass
class Harris(RatioTest):
    """Take the largest pivot among the first breakpoint and its near ties.

    Each gap may be overshot by the tolerance. The first pass finds the longest step that allows,
    `min((gap + tolerance) / pivot)`, and the second looks at the breakpoints within that step.
    """

    name = "harris"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, breakpoints: Breakpoints) -> cython.int:
        bound = harris_bound(breakpoints, 0, breakpoints.count)
        return largest_pivot(breakpoints, 0, take_within(breakpoints, 0, breakpoints.count, bound))


@pivotry.hookimpl
def pivotry_ratio_tests() -> list[type[pivotry.RatioTest]]:
    return [Harris]
