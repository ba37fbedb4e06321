"""The dual method's choice of the entering variable.

Along the dual step the objective rises with a slope that starts as the leaving variable's
infeasibility. Variable j is a breakpoint if the step drives its reduced cost towards the wrong
sign, which it reaches at `|reduced[j] / row[j]|`. If j is boxed it need not enter there: it can
flip to its other bound, which takes `|row[j]| * span[j]` off the slope. The variable at which the
ratio test stops enters, and those before it flip. If no step uses up the slope, the row suggests
that the problem is infeasible.

I. Maros, "A generalized dual phase-2 simplex algorithm", European Journal of Operational Research
149 (2003), 1-16.
A. Koberstein, "The dual simplex method, techniques for a fast and stable implementation",
PhD thesis, University of Paderborn, 2005.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, fabs
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, FREE
from cython.cimports.pivotry.simplex.pivot_row import NEARLY_ZERO, PivotRow
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.step import Step
from cython.cimports.pivotry.simplex.tolerances import EXCESS_LEFT, EXCESS_SHARE_LEFT, MIN_REACH
from cython.cimports.pivotry.strategy.ratio_test import RatioTest

# A step longer than any real one, which unlike infinity can be multiplied by zero.
ENDLESS_STEP = cython.declare(cython.double, 1e200)
# A filter that lets `MANY` through, and one more for each `MANY_PER` entries of the row, costs more
# than it saves. It is then off for `UNFILTERED` iterations.
MANY = cython.declare(cython.int, 12)
MANY_PER = cython.declare(cython.int, 16)
UNFILTERED = cython.declare(cython.int, 10)


class DualStep(Step):
    """Finds the breakpoints of a pivot row, and makes the flips. Its items are variables."""

    def __init__(self, pivoting: Pivoting, rule: RatioTest) -> None:
        Step.__init__(self, pivoting, rule, pivoting.state.variables)
        self.span = self.state.span
        self.row: PivotRow = pivoting.row
        self.flips = SparseVector(self.state.rows)
        self.pivot = 0.0
        self.unfiltered = 0

    def choose(self, excess: cython.double, min_pivot: cython.double) -> cython.int:
        """The variable to enter, with its `pivot`, or -1 if none can remove the infeasibility.

        `excess` is how far the leaving variable is above its upper bound, or below its lower.
        """
        self.gather(excess, min_pivot)
        if not self.can_use_up((1.0 - EXCESS_SHARE_LEFT) * fabs(excess) - EXCESS_LEFT):
            return -1
        entering = self.item[self.stop(fabs(excess), self.state.dual_tolerance)]
        self.pivot = self.row.value[entering]
        return entering

    def gather(self, excess: cython.double, min_pivot: cython.double) -> cython.void:
        """List the breakpoints, but for those beyond one that alone would use up the slope.

        That leaves few, so the test is well predicted. Where it left many last time, as with
        narrow boxes, all are listed, without a branch.
        """
        index, value, move, dense = self.row.index, self.row.value, self.state.move, self.row.dense
        item, gap, rate = self.item, self.gap, self.rate
        reduced = self.state.reduced
        sign, slope = copysign(1.0, excess), fabs(excess)
        length = self.state.variables if dense else self.row.count
        count: cython.Py_ssize_t = 0
        if self.unfiltered:
            self.unfiltered -= 1
            for k in range(length):
                j = k if dense else index[k]
                direction: cython.double = move[j]
                item[count] = j
                rate[count] = sign * direction * value[j]
                gap[count] = direction * reduced[j]
                count += sign * direction * value[j] > min_pivot
        else:
            if dense:
                count = _gather_near(self, sign, slope, min_pivot, True)
            else:
                count = _gather_near(self, sign, slope, min_pivot, False)
            if count > MANY + length // MANY_PER:
                self.unfiltered = UNFILTERED
        if self.state.free_count:
            for k in range(length):
                j = k if dense else index[k]
                if self.state.status[j] == FREE and fabs(value[j]) > min_pivot:
                    item[count] = j
                    rate[count] = fabs(value[j])
                    gap[count] = copysign(1.0, sign * value[j]) * reduced[j]
                    count += 1
        self.count = count

    def has_small_pivots(self, excess: cython.double, noise: cython.double) -> cython.bint:
        """Whether entries too small to pivot on, but above the noise, could remove the excess."""
        self.gather(excess, noise)
        return self.can_use_up(fabs(excess))

    def flip(self) -> cython.int:
        """Flip the variables that the step passed. If any, `flips` is what `x` must lose."""
        if self.crossed_count == 0:
            return False
        start, end = self.state.problem.matrix.start, self.state.problem.matrix.end
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        self.pivoting.counters.flips += self.crossed_count
        self.flips.clear()
        sums, listed, rank = self.flips.value, self.flips.index, self.state.lu.rank
        count: cython.int = 0
        for k in range(self.crossed_count):
            j = self.crossed[k]
            change = self.state.move[j] * self.state.span[j]
            self.state.place(j, AT_UPPER if change > 0.0 else AT_LOWER)
            for entry in range(start[j], end[j]):
                i = rank[index[entry]]
                listed[count] = i
                count += sums[i] == 0.0
                total = sums[i] + change * value[entry]
                sums[i] = total if total != 0.0 else NEARLY_ZERO
        self.flips.count = count
        self.state.lu.ftran(self.flips, False)
        return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _gather_near(
    test: DualStep,
    sign: cython.double,
    slope: cython.double,
    min_pivot: cython.double,
    dense: cython.bint,
) -> cython.int:
    index, value, move, reduced = (
        test.row.index,
        test.row.value,
        test.state.move,
        test.state.reduced,
    )
    tolerance = test.state.dual_tolerance
    reach = sign * ENDLESS_STEP
    count = 0
    for k in range(test.state.variables if dense else test.row.count):
        j = k if dense else index[k]
        direction: cython.double = move[j]
        if direction * (reduced[j] - reach * value[j]) >= 0.0:
            continue
        rate, gap = sign * direction * value[j], direction * reduced[j]
        if rate > min_pivot:
            test.item[count] = j
            test.rate[count] = rate
            test.gap[count] = gap
            count += 1
            if rate * test.state.span[j] >= slope:
                reach = sign * min(fabs(reach), max(gap + tolerance, MIN_REACH * tolerance) / rate)
    return count
