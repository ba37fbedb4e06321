# cython: embedsignature=True, embedsignature.format=clinic
"""What a ratio test sees."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.pivotry.memory import Arena, doubles_of, ints_of, view_doubles

from pivotry.model.arrays import Floats, Ints

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Breakpoints:
    """Breakpoints(gaps, pivots, ranges=math.inf, slope=1.0, tolerance=1e-7)\n--\n
    The places along a step at which a variable reaches a bound, or a reduced cost zero.

    The objective improves at the rate `slope`. Breakpoint k comes at a step of `ratios[k]`, and
    passing it takes `pivots[k] * ranges[k]` off the slope, so one of infinite range blocks. It
    counts as passed once it is overshot by more than `tolerance`. A step may go on while the slope
    stays positive. The breakpoints come in no order, and those out of reach may be left out.

    The engine passes one live object. To test a ratio test, make one from arrays.
    """

    def __init__(
        self,
        gaps: ArrayLike,
        pivots: ArrayLike,
        ranges: ArrayLike = math.inf,
        slope: float = 1.0,
        tolerance: float = 1e-7,
    ) -> None:
        table = np.array(np.broadcast_arrays(gaps, pivots, ranges), np.float64)
        if table.ndim != 2 or not table.size:
            raise ValueError("give one gap, pivot and range for each of at least one breakpoint")
        if not (np.isfinite(table[:2]).all() and (table[1:] > 0).all()):
            raise ValueError("gaps and pivots must be finite, and pivots and ranges positive")
        self.reserve(table.shape[1])
        self.count: int = table.shape[1]
        self.slope, self.tolerance = slope, tolerance
        self.owner: object = table
        self.span = doubles_of(table) + 2 * self.count
        for k in range(self.count):
            self.item[k], self.gap[k], self.rate[k] = k, table[0, k], table[1, k]

    def reserve(self, room: cython.int) -> cython.int:
        self.arena = Arena()
        self.room = room
        self.count = self.passed = self.rows = 0
        # One spare place, since branch-free loops store an item before they decide to keep it.
        self.item = self.arena.ints(room + 1)
        self.gap = self.arena.doubles(room + 1)
        self.rate = self.arena.doubles(room + 1)
        self.scratch = self.arena.ints(room + 2)
        self.basic: cython.p_int = cython.NULL
        self.gap_view: Any = None
        self.rate_view: Any = None
        return 0

    def variable(self, breakpoint: cython.int) -> cython.int:
        item = self.item[breakpoint]
        return item if self.basic == cython.NULL else self.basic[item % self.rows]

    @property
    def gaps(self) -> Floats:
        """The distance to each, which is slightly negative if it is overshot already. A view."""
        if self.gap_view is None:
            self.gap_view = view_doubles(self.arena, self.gap, self.room, False)
        return self.gap_view[: self.count]  # type: ignore[no-any-return]

    @property
    def pivots(self) -> Floats:
        """The size of the pivot at each, which is how fast a step closes its gap. A view."""
        if self.rate_view is None:
            self.rate_view = view_doubles(self.arena, self.rate, self.room, False)
        return self.rate_view[: self.count]  # type: ignore[no-any-return]

    @property
    def ratios(self) -> Floats:
        """The step to each: its gap over its pivot, or 0 if it is overshot."""
        array = np.empty(self.count)
        ratios = doubles_of(array)
        for k in range(self.count):
            ratios[k] = max(self.gap[k], 0.0) / self.rate[k]
        return array

    @property
    def ranges(self) -> Floats:
        """In the dual method, the distance between the variable's bounds. In the primal, infinity,
        or 1 for the bound at which a variable of phase 1 becomes feasible.
        """
        array = np.empty(self.count)
        ranges = doubles_of(array)
        for k in range(self.count):
            ranges[k] = self.span[self.item[k]]
        return array

    @property
    def variables(self) -> Ints:
        """The variable that would enter in the dual method, or leave in the primal."""
        array = np.empty(self.count, np.int32)
        variables = ints_of(array)
        for k in range(self.count):
            variables[k] = self.variable(k)
        return array

    def __repr__(self) -> str:
        return f"<Breakpoints: {self.count}, slope {self.slope:.3g}>"
