"""A second bound for columns that have only one, placed where no optimum reaches it.

This removes nothing. But a column with two bounds is dual feasible at one of them, so the dual
simplex method needs no phase 1 for it, and its ratio test can flip it in place of a pivot.

Take a column with only a lower bound, and let the rest of each row be as far from the row's bounds
as it can. The column cannot rise past the first row that it would then violate. If it has a
positive cost, it also will not rise past the last row that needs it. See Achterberg, Bixby, Gu,
Rothberg and Weninger, "Presolve reductions in mixed integer programming" (2020), on bound
strengthening and its dual form. With a margin added, no optimal basis has the column on its new
bound, so the duals need no postsolve.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.presolve.records import (
    Entry,
    Line,
    Solution,
    Step,
    is_finite,
    larger,
    opposite,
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
# New bounds imply others, so there is another sweep if this share of the columns tried got one.
PROGRESS = cython.declare(cython.double, 0.1)
MAX_SWEEPS = cython.declare(cython.int, 4)


def add_implied_bounds(work: Workspace) -> cython.int:
    """Returns how many. This must be the last reduction, as others may rest on any bound."""
    # For each column, the status that it must not have, as `twin`, and its own bound.
    space = work.arena.allocate(work.column_count * cython.sizeof(Entry))
    columns = cython.cast(cython.pointer[Entry], space)
    count: cython.int = 0
    for j in range(work.column_count):
        column = work.columns + j
        if column.size and is_finite(column.lower) != is_finite(column.upper):
            columns[count].index = j
            columns[count].twin = AT_UPPER if is_finite(column.lower) else AT_LOWER
            columns[count].value = column.lower if is_finite(column.lower) else column.upper
            count += 1
    done: cython.int = 0
    for _ in range(MAX_SWEEPS):
        tried = count - done
        bounded = _sweep(work, columns + done, tried)
        done += bounded
        if bounded <= PROGRESS * tried:
            break
        for i in range(work.row_count):
            work.rows[i].changes += 1
    if done:
        saved = cython.declare(Line)
        saved.entries, saved.size = columns, done
        work.stack.record(_undo_bounds, -1, -1, cython.address(saved))
    work.arena.release(columns)
    return done


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _sweep(work: Workspace, columns: cython.pointer[Entry], count: cython.int) -> cython.int:
    """Move the columns that get a bound to the front, and count them."""
    bounded: cython.int = 0
    for k in range(count):
        if not work.proceeds():
            break
        item = columns[k]
        column = work.columns + item.index
        direction = 1.0 if item.twin == AT_UPPER else -1.0
        width = (1 + MARGIN) * _reach(work, column, direction) + LEAST_MARGIN * work.bound_unit
        if rounding(fabs(item.value)) < MARGIN * width < MARGIN * WIDEST_RANGE * work.bound_unit:
            if item.twin == AT_UPPER:
                column.upper = item.value + width
            else:
                column.lower = item.value - width
            columns[k] = columns[bounded]
            columns[bounded] = item
            bounded += 1
    return bounded


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _reach(
    work: Workspace, column: cython.pointer[Line], direction: cython.double
) -> cython.double:
    """How far from its bound a column can be in an optimum, rounded up."""
    allowed: cython.double = INFINITY
    needed: cython.double = 0.0 if direction * column.cost > 0 else INFINITY
    work.effort += column.size
    for entry in column.entries[: column.size]:
        row = work.rows + entry.index
        activity = work.activity(entry.index) if row.changes else work.activities + entry.index
        rises: cython.bint = direction * entry.value > 0
        end = activity.least if rises else activity.most
        # The distances from that end, which has the column on its bound, to the row's bounds.
        near = row.lower - end.total if rises else end.total - row.upper
        far = row.upper - end.total if rises else end.total - row.lower
        if not end.infinite:
            margin = LEAST_MARGIN * (end.magnitude + row.magnitude)
            allowed = min(allowed, (far + margin) / fabs(entry.value))
            needed = larger(needed, (near + margin) / fabs(entry.value))
        elif near > -INFINITY:
            needed = INFINITY
    return larger(min(allowed, needed), 0.0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_bounds(step: cython.pointer[Step], solution: cython.pointer[Solution]) -> cython.void:
    """Short of an optimum a column may rest on its new bound, and then goes to its own."""
    for item in step.entries[: step.size]:
        if solution.column_status[item.index] == item.twin:
            solution.column_status[item.index] = opposite(item.twin)
            solution.x[item.index] = item.value
