"""Substitution of free and implied-free columns, singletons among them.

A column whose bounds follow from its rows is basic in some optimal basis. It is eliminated with
an equation, or with an inequality that the signs of the duals show to be tight.
See Andersen and Andersen, "Presolving in linear programming" (1995).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.presolve.records import (
    LONGEST_SEARCH,
    SUBSTITUTION,
    Line,
    bound_at,
    is_due,
    is_equation,
    is_finite,
    larger,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.rows import make_equation
from cython.cimports.pivotry.presolve.sides import side_of_dual
from cython.cimports.pivotry.presolve.stack import dot
from cython.cimports.pivotry.presolve.tolerances import is_nonnegative, rounding
from cython.cimports.pivotry.presolve.workspace import Workspace

# A pivot must be this share of the largest entry in its row or in its column. That is the
# usual compromise of sparse elimination between stability and a free choice of pivots.
PIVOT_THRESHOLD = cython.declare(cython.double, 0.01)
# The most nonzeros that one substitution may add, net of those that it removes.
MAX_FILL = cython.declare(cython.int, 25)
# Candidates are taken in rounds, in place of a sort. The limit on their Markowitz count grows by
# the first of these in each round, up to the second.
ROUND_GROWTH = cython.declare(cython.int, 4)
MAX_MARKOWITZ = cython.declare(cython.int, 1024)


def substitute_free_columns(work: Workspace) -> cython.int:
    """Try every column, the cheapest eliminations first."""
    waiting = work.arena.ints(work.column_count)
    markowitz = work.arena.ints(work.column_count)  # of each waiting column, when it was last tried
    count: cython.int = 0
    for j in range(work.column_count):
        if work.columns[j].size and work.columns[j].untried:
            waiting[count] = j
            count += 1
    limit: cython.int = ROUND_GROWTH
    while count and limit <= MAX_MARKOWITZ:
        kept: cython.int = 0
        for k in range(count):
            due = markowitz[k]
            if due <= limit:
                due = _try_column(work, waiting[k], limit, SUBSTITUTION) if work.proceeds() else 0
            if due:
                waiting[kept], markowitz[kept] = waiting[k], due
                kept += 1
        count = kept
        limit *= ROUND_GROWTH
    work.arena.release(waiting)
    work.arena.release(markowitz)
    return 0


def substitute_if_free(work: Workspace, j: cython.int, rule: cython.int) -> cython.int:
    _try_column(work, j, MAX_MARKOWITZ, rule)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _try_column(work: Workspace, j: cython.int, limit: cython.int, rule: cython.int) -> cython.int:
    """Eliminate a column if it is implied free. If only the Markowitz limit is in the way, returns
    the limit at which to try again, and otherwise 0.
    """
    column = work.columns + j
    is_free: cython.bint = is_implied(work, column, AT_LOWER) and is_implied(work, column, AT_UPPER)
    column.untried = False
    if not is_free:
        return 0
    # Were the column to fall, or to rise, one row alone might stop it. That row is then tight.
    stops_fall = only_stop(work, j, AT_LOWER)
    stops_rise = only_stop(work, j, AT_UPPER)
    largest = _largest(work, column)
    best = column.entries[0]
    best_side: cython.int = 0
    shortest: cython.int = work.column_count + 1
    for entry in column.entries[: column.size]:
        row = work.rows + entry.index
        if row.size >= shortest:
            continue
        size = fabs(entry.value) / PIVOT_THRESHOLD
        if size < largest and (row.size > MAX_MARKOWITZ or size < _largest(work, row)):
            continue
        side: cython.int
        if is_equation(row) or entry.index == stops_fall:
            side = side_times(AT_LOWER, entry.value)
        elif entry.index == stops_rise:
            side = side_times(AT_UPPER, entry.value)
        else:
            side = _tight_side(work, entry.index)
        if side:
            best, best_side, shortest = entry, side, row.size
    if not best_side:
        return 0
    markowitz = cython.cast(cython.longlong, shortest - 1) * (column.size - 1)
    if markowitz > limit:
        return cython.cast(cython.int, min(markowitz, MAX_MARKOWITZ))
    if _fills_little(work, best.index, j):
        if not is_equation(work.rows + best.index):
            make_equation(work, best.index, best_side)
        substitute(work, best.index, j, best.value, rule)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _tight_side(work: Workspace, i: cython.int) -> cython.int:
    """The side to which some unbounded column pushes a row that alone stops it, or else 0."""
    row = work.rows + i
    if row.size <= LONGEST_SEARCH:
        work.effort += row.size
        for entry in row.entries[: row.size]:
            column = work.columns + entry.index
            if column.size <= LONGEST_SEARCH:
                if column.lower == -INFINITY and only_stop(work, entry.index, AT_LOWER) == i:
                    return side_times(AT_LOWER, entry.value)
                if column.upper == INFINITY and only_stop(work, entry.index, AT_UPPER) == i:
                    return side_times(AT_UPPER, entry.value)
    return 0


def is_implied(work: Workspace, column: cython.pointer[Line], side: cython.int) -> cython.bint:
    """Whether some row, with the bounds of its other columns, enforces this bound."""
    bound = bound_at(column, side)
    if not is_finite(bound):
        return True
    far = bound_at(column, opposite(side))
    own_infinite: cython.int = not is_finite(far)
    work.effort += column.size
    for entry in column.entries[: column.size]:
        row = work.rows + entry.index
        row_side = side_times(side, entry.value)
        limit = bound_at(row, row_side)
        if not is_finite(limit) or (row.changes and not is_due(row)):
            continue
        activity = work.activity(entry.index) if row.changes else work.activities + entry.index
        end = (
            cython.address(activity.most)
            if row_side == AT_LOWER
            else cython.address(activity.least)
        )
        if end.infinite != own_infinite:
            continue
        # With the column on its bound, the rest of the row must be unable to pass the limit.
        reach = end.total + entry.value * (bound - far if is_finite(far) else bound)
        error = rounding(end.magnitude + row.magnitude + fabs(entry.value * bound))
        if is_nonnegative(
            limit - reach if row_side == AT_LOWER else reach - limit, error, work.bound_unit
        ):
            return True
    return False


def only_stop(work: Workspace, j: cython.int, side: cython.int) -> cython.int:
    """The one row that limits a column's move towards `side`, if that costs nothing, or else -1."""
    if work.columns[j].cost < 0 if side == AT_LOWER else work.columns[j].cost > 0:
        return -1
    column = work.columns + j
    stop: cython.int = -1
    for entry in column.entries[: column.size]:
        if is_finite(bound_at(work.rows + entry.index, side_times(side, entry.value))):
            if stop >= 0:
                return -1
            stop = entry.index
    return stop


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _largest(work: Workspace, line: cython.pointer[Line]) -> cython.double:
    work.effort += line.size
    largest = 0.0
    for entry in line.entries[: line.size]:
        largest = larger(largest, fabs(entry.value))
    return largest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _fills_little(work: Workspace, i: cython.int, j: cython.int) -> cython.bint:
    row = work.rows + i
    column = work.columns + j
    allowed: cython.int = MAX_FILL + row.size + column.size - 1
    if (row.size - 1) * (column.size - 1) <= allowed:
        return True
    for below in column.entries[: column.size]:
        if below.index != i:
            for beside in row.entries[: row.size]:
                allowed -= work.find(below.index, beside.index) < 0
            if allowed < 0:
                return False
    return True


def substitute(
    work: Workspace,
    i: cython.int,
    j: cython.int,
    pivot: cython.double,
    rule: cython.int,
) -> cython.int:
    """Eliminate column `j` with equation `i`, ignoring the column's bounds."""
    row = work.rows + i
    in_column = work.stack.record(_restore_dual, i, j, work.columns + j)
    in_column.pivot = pivot
    in_column.cost = work.columns[j].cost
    in_row = work.stack.record(_restore_value, i, j, row)
    in_row.pivot = pivot
    in_row.value = row.lower
    if work.columns[j].cost != 0:
        work.price_out(i, work.columns[j].cost / pivot, work.cost_magnitudes[j] / fabs(pivot))
    work.remove_row(i, rule)
    work.remove_column(j, rule)
    for below in in_column.entries[: in_column.size]:
        if below.index != i:
            factor = below.value / pivot
            work.shift_row(below.index, factor * row.lower, fabs(factor) * row.magnitude)
            for beside in in_row.entries[: in_row.size]:
                if beside.index != j:
                    work.add(below.index, beside.index, -factor * beside.value)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _restore_value(record: p_Record, solution: p_Solution) -> cython.void:
    solution.x[record.column] = (record.value - dot(record, solution.x)) / record.pivot
    solution.column_status[record.column] = BASIC


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _restore_dual(record: p_Record, solution: p_Solution) -> cython.void:
    """The row's dual zeroes the column's reduced cost, and leaves the others as they are."""
    dual = (record.cost - dot(record, solution.duals)) / record.pivot
    solution.duals[record.row] = dual
    solution.row_status[record.row] = side_of_dual(dual)
