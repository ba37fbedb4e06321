"""Fixed columns, and columns that nothing stops on their way to a bound.

If moving a column one way neither raises the objective nor takes any row towards a finite bound,
some optimum has it at its bound that way. This is *dual fixing*. If that bound is infinite and the
column costs nothing, it can satisfy all its rows, which go with it.
See Andersen and Andersen, "Presolving in linear programming" (1995).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.presolve.records import (
    DUAL_FIXING,
    FIXED_COLUMNS,
    FORCING_COLUMNS,
    bound_at,
    is_finite,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.sides import resting_side
from cython.cimports.pivotry.presolve.stack import dot
from cython.cimports.pivotry.presolve.workspace import Workspace


def reduce_column(work: Workspace, j: cython.int) -> cython.int:
    """Remove a column that is fixed, or that neither its cost nor a row holds back."""
    column = work.columns + j
    column.changes = 0
    if column.lower == column.upper and work.allows(FIXED_COLUMNS):
        return fix_column(work, j, AT_LOWER, FIXED_COLUMNS)

    cost = work.columns[j].cost
    may_fall: cython.bint = cost >= 0
    may_rise: cython.bint = cost <= 0
    for entry in column.entries[: column.size]:
        row = work.rows + entry.index
        has_lower: cython.bint = row.lower > -INFINITY
        has_upper: cython.bint = row.upper < INFINITY
        may_fall &= not (has_lower if entry.value > 0 else has_upper)
        may_rise &= not (has_upper if entry.value > 0 else has_lower)
        if not (may_fall or may_rise):
            return 0
    work.effort += column.size

    side: cython.int = AT_LOWER if may_fall else AT_UPPER
    if may_fall and may_rise:
        side = resting_side(column.lower, column.upper)
    if side == FREE or is_finite(bound_at(column, side)):
        if work.allows(DUAL_FIXING):
            fix_column(work, j, side, DUAL_FIXING)
    elif cost != 0:
        work.give_up()
    elif work.allows(FORCING_COLUMNS):
        _remove_forcing_column(work, j, side)
    return 0


def fix_column(work: Workspace, j: cython.int, side: cython.int, rule: cython.int) -> cython.int:
    """Remove a column as nonbasic with the status `side`."""
    column = work.columns + j
    value = 0.0 if side == FREE else bound_at(column, side)
    if not is_finite(value):
        work.give_up()
        return 0
    record = work.stack.record(_undo_fixed_column, -1, j, column)
    record.side = side
    record.value = value
    record.cost = work.columns[j].cost
    if value != 0 or column.magnitude != 0:
        work.constant += record.cost * value
        for entry in column.entries[: column.size]:
            work.shift_row(entry.index, entry.value * value, fabs(entry.value) * column.magnitude)
    work.remove_column(j, rule)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_fixed_column(record: p_Record, solution: p_Solution) -> cython.void:
    solution.x[record.column] = record.value
    solution.column_status[record.column] = record.side
    solution.reduced_costs[record.column] = record.cost - dot(record, solution.duals)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _remove_forcing_column(work: Workspace, j: cython.int, direction: cython.int) -> cython.int:
    """A column that goes to infinity at no cost can satisfy all its rows, so they go with it."""
    column = work.columns + j
    while column.size:
        entry = column.entries[column.size - 1]
        row = work.rows + entry.index
        record = work.stack.record(_undo_freed_row, entry.index, j, row)
        record.pivot = entry.value
        record.side = side_times(opposite(direction), entry.value)
        record.value = bound_at(row, record.side)
        work.remove_row(entry.index, FORCING_COLUMNS)
    return fix_column(work, j, resting_side(column.lower, column.upper), FORCING_COLUMNS)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_freed_row(record: p_Record, solution: p_Solution) -> cython.void:
    """Move the column until this row holds. The row that moves it furthest ends nonbasic."""
    j = record.column
    shortfall = record.value - dot(record, solution.x)
    if shortfall > 0 if record.side == AT_LOWER else shortfall < 0:
        if solution.column_status[j] == BASIC:
            solution.row_status[solution.blocking_row] = BASIC
        solution.x[j] += shortfall / record.pivot
        solution.column_status[j] = BASIC
        solution.row_status[record.row] = record.side
        solution.blocking_row = record.row
