# cython: embedsignature=True, embedsignature.format=clinic
"""The choice of the variable to enter the basis in the dual method, or to leave in the primal."""

from __future__ import annotations

from typing import ClassVar

import cython
from cython.cimports.pivotry.strategy.base import Strategy
from cython.cimports.pivotry.strategy.breakpoints import Breakpoints


class RatioTest(Strategy):
    """Chooses the breakpoint at which a step stops.

    The engine flips the bounds that the step passes, shifts costs, refuses unstable pivots, and
    decides infeasibility and unboundedness. It cuts short a step that goes too far.

    Override `choose` in Python, or `c_choose` in a compiled class. `methods` names the simplex
    methods that the test serves, and the default test serves the other.
    """

    kind: ClassVar[str] = "ratio_test"
    methods: ClassVar[tuple[str, ...]] = ("dual", "primal")

    def choose(self, breakpoints: Breakpoints) -> int:
        """Return the index of a breakpoint. A compiled test may reorder them first."""
        if breakpoints.count == 0:
            raise RuntimeError("there is no breakpoint to choose")
        return self.c_choose(breakpoints)

    def c_choose(self, breakpoints: Breakpoints) -> cython.int:
        with cython.gil:
            raise NotImplementedError("a ratio test must define choose(self, breakpoints)")
