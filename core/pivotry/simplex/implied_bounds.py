"""Bounds that the rows imply, as working bounds for the dual method.

A variable with two bounds never needs a phase 1, and a long step can pass it. In a row
`sum(a * z) == 0`, each term lies between minus the greatest and minus the least that the others can
add up to, which bounds many a variable that was given one bound or none.

These bounds are then widened, so that no feasible point touches them. So they change neither the
optimum nor its basis, in which no variable can rest on one.

A. Koberstein, "The dual simplex method, techniques for a fast and stable implementation",
PhD thesis, University of Paderborn, 2005.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.simplex.pivot_row import PivotRow
from cython.cimports.pivotry.simplex.state import State

# A variable that rested on a bound beyond this would swamp the digits of its rows.
LARGEST_BOUND = cython.declare(cython.double, 1e7)
# A smaller entry would magnify the rounding error of its row.
MIN_ENTRY = cython.declare(cython.double, 1e-6)
# A new bound is worth passing on to other rows if it leaves at most this share of the range.
SHRINKAGE = cython.declare(cython.double, 0.7)
# The search ends after this many times the matrix's entries.
PASSES = cython.declare(cython.double, 3.0)
# A bound is widened by shares of the range and of its own size, and by this much more.
RANGE_SHARE = cython.declare(cython.double, 1e-2)
SIZE_SHARE = cython.declare(cython.double, 1e-3)
MARGIN = cython.declare(cython.double, 1e-3)


class ImpliedBounds:
    """Call `find`, and if it has found any, `use`."""

    def __init__(self, state: State, row: PivotRow) -> None:
        self.state, self.row = state, row
        self.lower: cython.p_double = cython.NULL

    def find(self) -> cython.int:
        """Whether there is a bound to use. There is none if the rows contradict each other."""
        if self.lower == cython.NULL:
            self.queue = self.state.arena.ints(self.state.rows)
            self.queued = self.state.arena.flags(self.state.rows)
            self.upper = self.state.arena.doubles(self.state.variables)
            self.lower = self.state.arena.doubles(self.state.variables)
        self.row.arrange()
        rows, size = self.state.rows, self.state.variables * cython.sizeof(cython.double)
        memcpy(self.lower, self.state.problem.lower, size)
        memcpy(self.upper, self.state.problem.upper, size)
        for i in range(rows):
            self.queue[i], self.queued[i] = i, True
        self.head, self.waiting, self.work = 0, rows, 0.0
        while self.waiting and self.work < PASSES * self.row.start[rows]:
            i = self.queue[self.head]
            self.head = self.head + 1 if self.head + 1 < rows else 0
            self.waiting -= 1
            if not _tighten_by_row(self, i):
                return False
            self.queued[i] = False
        return _widen(self)

    def use(self) -> cython.void:
        size = self.state.variables * cython.sizeof(cython.double)
        memcpy(self.state.lower, self.lower, size)
        memcpy(self.state.upper, self.upper, size)
        self.state.bounds_changed()


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _tighten_by_row(bounds: ImpliedBounds, i: cython.int) -> cython.bint:
    """False if the row cannot be met. A term with no bound is counted as open, and not summed."""
    first, last = bounds.row.start[i], bounds.row.start[i + 1]
    index, value = bounds.row.row_index, bounds.row.row_value
    lower, upper = bounds.lower, bounds.upper
    least = greatest = widest = 0.0
    open_below: cython.int = 0
    open_above: cython.int = 0
    for entry in range(first, last):
        one, other = value[entry] * lower[index[entry]], value[entry] * upper[index[entry]]
        low, high = min(one, other), max(one, other)
        open_below += low == -INFINITY
        open_above += high == INFINITY
        least += low if low > -INFINITY else 0.0
        greatest += high if high < INFINITY else 0.0
        widest = max(widest, high - low)
    bounds.work += last - first
    if (open_below == 0 and least > MARGIN) or (open_above == 0 and greatest < -MARGIN):
        return False
    cuts_above: cython.bint = open_below == 1 or (open_below == 0 and -least < SHRINKAGE * widest)
    cuts_below: cython.bint = open_above == 1 or (open_above == 0 and greatest < SHRINKAGE * widest)
    if not (cuts_above or cuts_below):
        return True
    for entry in range(first, last):
        j, a = index[entry], value[entry]
        low, high = min(a * lower[j], a * upper[j]), max(a * lower[j], a * upper[j])
        top, bottom = high, low
        if open_below == (low == -INFINITY):
            top = min(top, (low if low > -INFINITY else 0.0) - least)
        if open_above == (high == INFINITY):
            bottom = max(bottom, (high if high < INFINITY else 0.0) - greatest)
        opens: cython.int = (high == INFINITY and top < high) or (low == -INFINITY and bottom > low)
        if (opens or top - bottom < SHRINKAGE * (high - low) - MARGIN) and fabs(a) > MIN_ENTRY:
            _narrow(bounds, j, min(bottom / a, top / a), max(bottom / a, top / a))
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _narrow(
    bounds: ImpliedBounds, j: cython.int, lower: cython.double, upper: cython.double
) -> cython.void:
    lower = lower if fabs(lower) < LARGEST_BOUND else -INFINITY
    upper = upper if fabs(upper) < LARGEST_BOUND else INFINITY
    if lower <= bounds.lower[j] and upper >= bounds.upper[j]:
        return
    bounds.lower[j], bounds.upper[j] = max(lower, bounds.lower[j]), min(upper, bounds.upper[j])
    start, end = bounds.state.problem.matrix.start, bounds.state.problem.matrix.end
    index, rows = bounds.state.problem.matrix.index, bounds.state.rows
    for entry in range(start[j], end[j]):
        i = index[entry]
        if not bounds.queued[i]:
            tail = bounds.head + bounds.waiting
            bounds.queue[tail if tail < rows else tail - rows] = i
            bounds.queued[i] = True
            bounds.waiting += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _widen(bounds: ImpliedBounds) -> cython.bint:
    """Whether any bound is still tighter than the true one."""
    true_lower, true_upper = bounds.state.problem.lower, bounds.state.problem.upper
    tighter: cython.bint = False
    for j in range(bounds.state.variables):
        lower, upper = bounds.lower[j], bounds.upper[j]
        margin = MARGIN + (RANGE_SHARE * fabs(upper - lower) if upper - lower < INFINITY else 0.0)
        bounds.lower[j] = max(lower - margin - SIZE_SHARE * fabs(lower), true_lower[j])
        bounds.upper[j] = min(upper + margin + SIZE_SHARE * fabs(upper), true_upper[j])
        tighter |= bounds.lower[j] > true_lower[j] or bounds.upper[j] < true_upper[j]
    return tighter
