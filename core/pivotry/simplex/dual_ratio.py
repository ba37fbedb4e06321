"""The dual method's choice of the entering variable: the bound-flipping ratio test."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.math import copysign, fabs

if TYPE_CHECKING:
    from pivotry.lu.vector import SparseVector
    from pivotry.model.codes import AT_LOWER, AT_UPPER, FREE
    from pivotry.simplex.breakpoints import Breakpoints
    from pivotry.simplex.pivot_row import PivotRow
    from pivotry.simplex.state import State
else:
    from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, FREE


class BoundFlipping:
    """A boxed variable whose reduced cost changes sign need not enter: it can go to its other
    bound, as long as the leaving variable stays infeasible. That makes one step of many.
    """

    def __init__(self, state: State, row: PivotRow, breakpoints: Breakpoints) -> None:
        self.state = state
        self.row = row
        self.breakpoints = breakpoints
        self.flips = SparseVector(state.rows)
        self.pivot = 0.0

    def choose(self, excess: cython.double, min_pivot: cython.double) -> cython.int:
        """The variable to enter, with its `pivot`, or -1 if none can remove the infeasibility.

        `excess` is how far the leaving variable is above its upper bound, or below its lower.
        """
        sign = copysign(1.0, excess)
        self.gather(sign, min_pivot)
        self.breakpoints.span = self.state.span
        choice = self.breakpoints.choose(fabs(excess), self.state.dual_tolerance)
        if choice < 0 or self.breakpoints.slope_left > 0.5 * fabs(excess) + 1e-3:
            return -1
        entering = self.breakpoints.item[choice]
        if self.state.status[entering] == FREE:
            for k in range(self.row.count):
                if self.row.index[k] == entering:
                    self.pivot = self.row.value[k]
        else:
            self.pivot = sign * self.state.move[entering] * self.breakpoints.rate[choice]
        return entering

    def gather(self, sign: cython.double, min_pivot: cython.double) -> cython.void:
        index, value, move = self.row.index, self.row.value, self.state.move
        item, gap, rate = self.breakpoints.item, self.breakpoints.gap, self.breakpoints.rate
        reduced, status = self.state.reduced, self.state.status
        count: cython.int = 0
        for k in range(self.row.count):
            j = index[k]
            direction: cython.double = move[j]
            item[count] = j
            rate[count] = sign * direction * value[k]
            gap[count] = direction * reduced[j]
            count += sign * direction * value[k] > min_pivot
        for k in range(self.row.count if self.state.free_count else 0):
            j = index[k]
            if status[j] == FREE and fabs(value[k]) > min_pivot:
                item[count] = j
                rate[count] = fabs(value[k])
                gap[count] = copysign(1.0, sign * value[k]) * reduced[j]
                count += 1
        self.breakpoints.count = count

    def has_small_pivots(self, excess: cython.double, noise: cython.double) -> cython.bint:
        """Whether entries too small to pivot on, but above the noise, could remove the excess."""
        self.gather(copysign(1.0, excess), noise)
        return self.breakpoints.slope_change(0, self.breakpoints.count) >= fabs(excess)

    def flip(self) -> cython.int:
        """Flip the variables that the step passed. If any, `flips` is what `x` must lose."""
        if self.breakpoints.passed_count == 0:
            return False
        start, end = self.state.problem.matrix.start, self.state.problem.matrix.end
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        self.flips.clear()
        sums, listed, rank = self.flips.value, self.flips.index, self.state.lu.rank
        count: cython.int = 0
        for k in range(self.breakpoints.passed_count):
            j = self.breakpoints.passed[k]
            change = self.state.move[j] * self.state.span[j]
            self.state.place(j, AT_UPPER if change > 0.0 else AT_LOWER)
            for entry in range(start[j], end[j]):
                i = rank[index[entry]]
                listed[count] = i
                count += sums[i] == 0.0
                total = sums[i] + change * value[entry]
                sums[i] = total if total != 0.0 else 1e-100
        self.flips.count = count
        self.state.lu.ftran(self.flips, False)
        return True
