"""Equations with two entries. One column hands its bounds to the other, and is then free.

From a x + b y = c follows x = (c - b y) / a, so the bounds of x become bounds of y, and x is
substituted out. See Andersen and Andersen, "Presolving in linear programming" (1995).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, BASIC
from cython.cimports.pivotry.presolve.records import (
    larger,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.sides import moved_side
from cython.cimports.pivotry.presolve.substitution import substitute
from cython.cimports.pivotry.presolve.tolerances import cancel
from cython.cimports.pivotry.presolve.workspace import Workspace

# The shorter column is eliminated, unless its entry is under this share of the other's: errors in
# the column that stays would come back magnified.
SMALLEST_RATIO = cython.declare(cython.double, 1e-3)


def remove_doubleton_equation(work: Workspace, i: cython.int, rule: cython.int) -> cython.int:
    row = work.rows + i
    gone, kept = row.entries[0], row.entries[1]
    longer_by = work.columns[gone.index].size - work.columns[kept.index].size
    if longer_by > 0 or (longer_by == 0 and fabs(gone.value) < fabs(kept.value)):
        gone, kept = kept, gone
    if fabs(gone.value) < SMALLEST_RATIO * fabs(kept.value):
        gone, kept = kept, gone

    column = work.columns + gone.index
    magnitude = larger(row.magnitude + fabs(row.lower), fabs(gone.value) * column.magnitude)
    moved = work.narrow(
        work.columns + kept.index,
        cancel(row.lower, -gone.value * column.lower) / kept.value,
        cancel(row.lower, -gone.value * column.upper) / kept.value,
        magnitude / fabs(kept.value),
    )
    if moved:
        record = work.stack.record(_undo_bound_transfer, i, kept.index, row)
        record.entries[0], record.entries[1] = gone, kept
        record.side = moved
        work.stack.save_bounds(record, column, row)
        work.announce_column(kept.index)
    return substitute(work, i, gone.index, gone.value, rule)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_bound_transfer(record: p_Record, solution: p_Solution) -> cython.void:
    """If the kept column rests on a bound of the other, the two trade places in the basis."""
    gone, kept = record.entries[0], record.entries[1]
    reduced_cost = solution.reduced_costs[kept.index]
    side = moved_side(solution.column_status + kept.index, reduced_cost, record.side)
    if side:
        side = side_times(side_times(opposite(side), kept.value), gone.value)
        change = reduced_cost / kept.value
        solution.duals[record.row] += change
        solution.column_status[kept.index] = BASIC
        solution.reduced_costs[kept.index] = 0
        solution.column_status[gone.index] = side
        solution.reduced_costs[gone.index] = -change * gone.value
        solution.x[gone.index] = record.bounds.lower if side == AT_LOWER else record.bounds.upper
