"""A second bound for a column with a cost, at the point beyond which no row needs it.

In a covering problem, say, no column goes beyond 1. The bound removes nothing, but it lets the dual
ratio test flip the column in place of a pivot. It follows from optimality, unlike the bounds that
the simplex method finds for itself, which follow from the rows. This is the *dual bound
strengthening* of Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed
integer programming" (2020).

With a margin added, no optimal basis has the column on its new bound, so the duals need no
postsolve.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.presolve.records import (
    Entry,
    Line,
    bound_at,
    is_equation,
    is_finite,
    larger,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.tolerances import rounding
from cython.cimports.pivotry.presolve.workspace import Workspace

# A new range is wider than it need be by the first share of itself, and by the second of the row's
# terms and of the typical bound. That is far above the simplex method's tolerances, and wider
# ranges save fewer pivots.
MARGIN = cython.declare(cython.double, 0.01)
LEAST_MARGIN = cython.declare(cython.double, 1e-4)
# A flip across more than this many typical bounds would cost the other values their digits.
WIDEST_RANGE = cython.declare(cython.double, 1e6)


def strengthen_bounds(work: Workspace) -> cython.int:
    """Returns how many. This must be the last reduction, as others may rest on any bound."""
    # Each column with a new bound: its index, its own bound, and that bound's side as `twin`.
    saved = cython.declare(Line)
    space = work.arena.allocate(work.column_count * cython.sizeof(Entry))
    saved.entries, saved.size = cython.cast(cython.pointer[Entry], space), 0
    for j in range(work.column_count):
        column = work.columns + j
        side: cython.int = AT_LOWER if column.cost > 0 else AT_UPPER
        if column.size == 0 or column.cost == 0 or is_finite(bound_at(column, opposite(side))):
            continue
        own = bound_at(column, side)
        width = (1 + MARGIN) * _needed(work, column, side) + LEAST_MARGIN * work.bound_unit
        if rounding(fabs(own)) < MARGIN * width and width < WIDEST_RANGE * work.bound_unit:
            column.lower = own if side == AT_LOWER else own - width
            column.upper = own + width if side == AT_LOWER else own
            item = saved.entries + saved.size
            item.index, item.value, item.twin = j, own, side
            saved.size += 1
    if saved.size:
        work.stack.record(_undo_bounds, -1, -1, cython.address(saved))
    work.arena.release(space)
    return saved.size


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _needed(work: Workspace, column: cython.pointer[Line], side: cython.int) -> cython.double:
    """How far from its bound at `side` the column's rows can push it, whatever the others do."""
    needed = 0.0
    for entry in column.entries[: column.size]:
        row = work.rows + entry.index
        row_side = side_times(side, entry.value)
        if not is_finite(bound_at(row, row_side)):
            continue
        if is_equation(row):
            return INFINITY  # If it gives a bound, the simplex method finds that.
        activity = work.activity(entry.index)
        end = activity.least if row_side == AT_LOWER else activity.most
        if end.infinite:
            return INFINITY
        shortfall = row.lower - end.total if row_side == AT_LOWER else end.total - row.upper
        margin = LEAST_MARGIN * (end.magnitude + row.magnitude)
        needed = larger(needed, (shortfall + margin) / fabs(entry.value))
    return needed


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_bounds(record: p_Record, solution: p_Solution) -> cython.void:
    """Short of an optimum a column may rest on its new bound, and then goes to its own."""
    for item in record.entries[: record.size]:
        if solution.column_status[item.index] == opposite(item.twin):
            solution.column_status[item.index] = item.twin
            solution.x[item.index] = item.value
