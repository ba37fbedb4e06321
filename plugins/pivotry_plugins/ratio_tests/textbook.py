"""The `textbook` ratio test.

V. Chvatal, "Linear Programming", Freeman, 1983, chapters 2 and 3.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.breakpoints import Breakpoints
from cython.cimports.pivotry.strategy.ratio_test import RatioTest

import pivotry

# Gaps that are equal on paper differ by rounding, and Bland's rule needs to see their tie.
TIE = cython.declare(cython.double, 1e-12)


@cython.cclass
class Textbook(RatioTest):
    """Stop at the first breakpoint. A tie goes to the variable with the lowest number."""

    name = "textbook"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, breakpoints: Breakpoints) -> cython.int:
        gap, rate = breakpoints.gap, breakpoints.rate
        reach: cython.double = INFINITY
        for k in range(breakpoints.count):
            reach = min(reach, (max(gap[k], 0.0) * (1.0 + TIE) + TIE) / rate[k])
        first: cython.int = -1
        for k in range(breakpoints.count):
            if gap[k] <= reach * rate[k] and (
                first < 0 or breakpoints.variable(k) < breakpoints.variable(first)
            ):
                first = k
        return first


@pivotry.hookimpl
def pivotry_ratio_tests() -> list[type[pivotry.RatioTest]]:
    return [Textbook]
