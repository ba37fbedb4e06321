"""Singleton columns that act as the slack of their row, and so become part of its bounds.

The row l <= r + a s <= u, with s between its bounds, is the row l - max(a s) <= r <= u - min(a s).
A column without a cost can do that in any row. In an equation, its cost is first priced out.
That is a pivot which the simplex method did not choose, so it is made only where it does no harm.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.presolve.records import (
    SLACK_COLUMNS,
    Bounds,
    Entry,
    Line,
    Share,
    bound_at,
    is_equation,
    is_finite,
    larger,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.sides import resting_side, side_of_dual
from cython.cimports.pivotry.presolve.stack import dot
from cython.cimports.pivotry.presolve.tolerances import cancel
from cython.cimports.pivotry.presolve.workspace import Workspace


def remove_slack_columns(work: Workspace) -> cython.int:
    """Go row by row, so that a row is saved once however many slacks it has."""
    has_slack = work.arena.flags(work.row_count)
    for j in range(work.column_count):
        if work.columns[j].size == 1:
            i = work.columns[j].entries[0].index
            has_slack[i] |= work.columns[j].cost == 0 or is_equation(work.rows + i)
    for i in range(work.row_count):
        if has_slack[i] and work.proceeds():
            _remove_slacks_of_row(work, i)
    work.arena.release(has_slack)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _remove_slacks_of_row(work: Workspace, i: cython.int) -> cython.int:
    row = work.rows + i
    size = row.size
    if is_equation(row):
        place = _only_singleton(work, row)
        if place >= 0 and _keeps_dual_feasibility(work, row, row.entries[place]):
            _absorb(work, i, place)
    for k in range(row.size - 1, -1, -1):
        j = row.entries[k].index
        if work.columns[j].size == 1 and work.columns[j].cost == 0:
            _absorb(work, i, k)
    if row.size < size:
        work.stack.record(_measure_row, i, -1, row)
        if is_finite(row.lower) or is_finite(row.upper):
            work.announce_row(i)
        else:
            work.remove_row(i, SLACK_COLUMNS)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _only_singleton(work: Workspace, row: cython.pointer[Line]) -> cython.int:
    """Its place, or -1. Several are usually penalties, and a poor guess at the optimal basis."""
    place: cython.int = -1
    for k in range(row.size):
        if work.columns[row.entries[k].index].size == 1:
            if place >= 0:
                return -1
            place = k
    return place


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keeps_dual_feasibility(
    work: Workspace, row: cython.pointer[Line], slack: Entry
) -> cython.bint:
    """Whether pricing out the slack turns no column's cost towards a missing bound."""
    dual = work.columns[slack.index].cost / slack.value
    for entry in row.entries[: row.size]:
        column = work.columns + entry.index
        cost = cancel(column.cost, -dual * entry.value)
        turns: cython.bint = cost != 0 and cost * column.cost <= 0
        if turns and not is_finite(bound_at(column, side_of_dual(cost))):
            return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _absorb(work: Workspace, i: cython.int, place: cython.int) -> cython.int:
    row = work.rows + i
    j, value = row.entries[place].index, row.entries[place].value
    record = work.stack.record(_undo_slack, i, j, cython.NULL)
    record.pivot = -value
    record.cost = work.columns[j].cost
    if record.cost != 0:
        work.price_out(i, record.cost / value, work.cost_magnitudes[j] / fabs(value))
    merge_bounds(work, record, row, work.columns + j)
    work.remove_column(j, SLACK_COLUMNS)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure_row(record: p_Record, solution: p_Solution) -> cython.void:
    solution.activity = dot(record, solution.x)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_slack(record: p_Record, solution: p_Solution) -> cython.void:
    row = cython.declare(Share)
    column = cython.declare(Share)
    row.value = solution.activity
    row.status = solution.row_status[record.row]
    split(record, cython.address(row), cython.address(column))
    solution.activity = row.value
    solution.row_status[record.row] = row.status
    solution.x[record.column] = column.value
    solution.column_status[record.column] = column.status
    solution.reduced_costs[record.column] = record.pivot * solution.duals[record.row]
    solution.duals[record.row] -= record.cost / record.pivot


def merge_bounds(
    work: Workspace,
    record: p_Record,
    first: cython.pointer[Line],
    second: cython.pointer[Line],
) -> cython.int:
    """Give `first` the bounds of `first + record.pivot * second`, and save what `split` needs."""
    work.stack.save_bounds(record, first, second)
    factor = record.pivot
    first.lower = cancel(first.lower, factor * bound_at(second, side_times(AT_LOWER, factor)))
    first.upper = cancel(first.upper, factor * bound_at(second, side_times(AT_UPPER, factor)))
    first.magnitude = larger(first.magnitude, fabs(factor) * second.magnitude)
    return 0


def split(
    record: p_Record,
    first: cython.pointer[Share],
    second: cython.pointer[Share],
) -> cython.void:
    """Divide the merged variable, given in `first`, into parts with as many basics as it has."""
    total, status, factor = first.value, first.status, record.pivot
    bounds = record.bounds
    if status in (AT_LOWER, AT_UPPER):
        _rest(first, bounds, status)
        _rest(second, bounds + 1, side_times(status, factor))
        return
    _rest(second, bounds + 1, resting_side(bounds[1].lower, bounds[1].upper))
    if status == FREE:
        _rest(first, bounds, resting_side(bounds.lower, bounds.upper))
        return
    first.value = total - factor * second.value
    if not bounds.lower <= first.value <= bounds.upper or bounds.lower == bounds.upper:
        _rest(first, bounds, AT_LOWER if first.value < bounds.lower else AT_UPPER)
        second.value = (total - first.value) / factor
        second.status = BASIC


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _rest(
    share: cython.pointer[Share], bounds: cython.pointer[Bounds], side: cython.int
) -> cython.void:
    share.status = side
    share.value = 0.0 if side == FREE else bounds.lower if side == AT_LOWER else bounds.upper
