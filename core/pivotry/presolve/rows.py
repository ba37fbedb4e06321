"""Empty, singleton, redundant, forcing and implied rows.

The columns' bounds give each row's activity a range. A bound of the row outside that range is
redundant. One that the range only just reaches is *forcing*: it fixes every column of the row.
See Brearley, Mitra and Williams, "Analysis of mathematical programming problems prior to applying
the simplex algorithm" (1975).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.presolve.columns import fix_column
from cython.cimports.pivotry.presolve.records import (
    EMPTY_ROWS,
    FORCING_ROWS,
    IMPLIED_ROWS,
    REDUNDANT_ROWS,
    SINGLETON_ROWS,
    Extreme,
    Limit,
    add_term,
    bound_at,
    is_equation,
    is_finite,
    larger,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.sides import moved_side
from cython.cimports.pivotry.presolve.tolerances import is_nonnegative, is_violated, rounding
from cython.cimports.pivotry.presolve.workspace import Workspace


def reduce_short_row(work: Workspace, i: cython.int) -> cython.int:
    """Remove an empty row, or turn a singleton row into bounds on its column."""
    row = work.rows + i
    if row.size == 0 and work.allows(EMPTY_ROWS):
        if is_violated(larger(row.lower, -row.upper), rounding(row.magnitude), work.bound_unit):
            work.give_up()
        work.remove_row(i, EMPTY_ROWS)
    elif row.size == 1 and work.allows(SINGLETON_ROWS):
        j, pivot = row.entries[0].index, row.entries[0].value
        magnitude = row.magnitude / fabs(pivot)
        moved = work.narrow(work.columns + j, row.lower / pivot, row.upper / pivot, magnitude)
        work.remove_row(i, SINGLETON_ROWS)
        if moved:
            record = work.stack.record(_undo_singleton_row, i, j, cython.NULL)
            record.pivot = pivot
            record.side = moved
            work.announce_column(j)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_singleton_row(record: p_Record, solution: p_Solution) -> cython.void:
    """A column that rests on the row's bound becomes basic, and hands the row its dual."""
    j = record.column
    side = moved_side(solution.column_status + j, solution.reduced_costs[j], record.side)
    if side:
        solution.row_status[record.row] = side_times(side, record.pivot)
        solution.duals[record.row] = solution.reduced_costs[j] / record.pivot
        solution.column_status[j] = BASIC
        solution.reduced_costs[j] = 0


def reduce_by_activity(work: Workspace, i: cython.int) -> cython.int:
    """Compare a row's bounds with the range that its columns' bounds allow."""
    row = work.rows + i
    activity = work.activity(i)
    lower_is_redundant: cython.bint = row.lower == -INFINITY
    upper_is_redundant: cython.bint = row.upper == INFINITY
    if not activity.least.infinite:
        error = rounding(activity.least.magnitude + row.magnitude)
        if _force(work, i, AT_UPPER, activity.least.total - row.upper, error):
            return 0
        lower_is_redundant = is_nonnegative(
            activity.least.total - row.lower, error, work.bound_unit
        )
    if not activity.most.infinite:
        error = rounding(activity.most.magnitude + row.magnitude)
        if _force(work, i, AT_LOWER, row.lower - activity.most.total, error):
            return 0
        upper_is_redundant = is_nonnegative(row.upper - activity.most.total, error, work.bound_unit)

    if not work.allows(REDUNDANT_ROWS):
        return 0
    if lower_is_redundant and upper_is_redundant:
        work.remove_row(i, REDUNDANT_ROWS)
    elif is_finite(row.upper - row.lower) and not is_equation(row):
        # A row with one side gives its dual a sign, which the column rules can use.
        if lower_is_redundant:
            row.lower = -INFINITY
            work.announce_row(i)
        elif upper_is_redundant:
            row.upper = INFINITY
            work.announce_row(i)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _force(
    work: Workspace,
    i: cython.int,
    side: cython.int,
    excess: cython.double,
    error: cython.double,
) -> cython.int:
    """Fix all the columns of a row that can only just meet its bound. Says if the row is done."""
    if is_violated(excess, error, work.bound_unit):
        work.give_up()
        return True
    if not (is_nonnegative(excess, error, work.bound_unit) and work.allows(FORCING_ROWS)):
        return False
    record = work.stack.record(_undo_forcing_row, i, -1, work.rows + i)
    record.side = side
    work.remove_row(i, FORCING_ROWS)
    for entry in record.entries[: record.size]:
        fix_column(work, entry.index, side_times(opposite(side), entry.value), FORCING_ROWS)
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_forcing_row(record: p_Record, solution: p_Solution) -> cython.void:
    """A dual ratio test finds the least dual that gives every reduced cost its right sign."""
    sign = 1.0 if record.side == AT_LOWER else -1.0
    dual = 0.0
    entering: cython.int = -1
    for entry in record.entries[: record.size]:
        ratio = solution.reduced_costs[entry.index] / entry.value
        if sign * ratio > sign * dual:
            dual = ratio
            entering = entry.index
    if entering >= 0:
        for entry in record.entries[: record.size]:
            solution.reduced_costs[entry.index] -= dual * entry.value
        solution.reduced_costs[entering] = 0
        solution.column_status[entering] = BASIC
        solution.duals[record.row] = dual
        solution.row_status[record.row] = record.side


def remove_implied_rows(work: Workspace) -> cython.int:
    """Remove inequalities that are redundant given the bounds that other rows imply."""
    space = work.arena.allocate(2 * cython.sizeof(Limit) * work.column_count)
    limits = cython.cast(cython.pointer[Limit], space)
    for j in range(work.column_count):
        if work.columns[j].size:
            lower, upper = _limit(limits, j, AT_LOWER), _limit(limits, j, AT_UPPER)
            lower.value, upper.value = work.columns[j].lower, work.columns[j].upper
            lower.row = upper.row = -1
    for i in range(work.row_count):
        if work.rows[i].size and work.proceeds():
            _imply_limits(work, i, AT_LOWER, limits)
            _imply_limits(work, i, AT_UPPER, limits)
    for i in range(work.row_count):
        if (
            work.rows[i].size
            and not is_equation(work.rows + i)
            and work.proceeds()
            and _holds_within(work, i, AT_LOWER, limits)
            and _holds_within(work, i, AT_UPPER, limits)
        ):
            work.remove_row(i, IMPLIED_ROWS)
    work.arena.release(limits)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _limit(
    limits: cython.pointer[Limit], j: cython.Py_ssize_t, side: cython.int
) -> cython.pointer[Limit]:
    return limits + 2 * j + (side == AT_UPPER)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _imply_limits(
    work: Workspace, i: cython.int, side: cython.int, limits: cython.pointer[Limit]
) -> cython.void:
    """Tighten `limits` by one side of a row and the columns' own bounds."""
    row = work.rows + i
    activity = work.activity(i)
    end = activity.most if side == AT_LOWER else activity.least
    room = bound_at(row, side) - end.total
    if end.infinite > 1 or not is_finite(room):
        return
    work.effort += row.size
    for entry in row.entries[: row.size]:
        column_side = side_times(side, entry.value)
        far = bound_at(work.columns + entry.index, opposite(column_side))
        if end.infinite and is_finite(far):
            continue
        value = room / entry.value + (0.0 if end.infinite else far)
        limit = _limit(limits, entry.index, column_side)
        if value > limit.value if column_side == AT_LOWER else value < limit.value:
            limit.value = value
            limit.magnitude = (end.magnitude + row.magnitude) / fabs(entry.value)
            limit.row = i


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _holds_within(
    work: Workspace, i: cython.int, side: cython.int, limits: cython.pointer[Limit]
) -> cython.bint:
    """Whether one side of a row holds within the limits that come from other remaining rows."""
    row = work.rows + i
    if not is_finite(bound_at(row, side)):
        return True
    work.effort += row.size
    end = cython.declare(Extreme)
    end.total, end.magnitude, end.infinite = -bound_at(row, side), row.magnitude, 0
    for entry in row.entries[: row.size]:
        column_side = side_times(side, entry.value)
        limit = _limit(limits, entry.index, column_side)
        if limit.row < 0 or (limit.row != i and not work.rows[limit.row].removed):
            term, magnitude = entry.value * limit.value, fabs(entry.value) * limit.magnitude
        else:
            term, magnitude = entry.value * bound_at(work.columns + entry.index, column_side), 0.0
        add_term(cython.address(end), term, magnitude)
        if end.infinite:
            return False
    return is_nonnegative(
        end.total if side == AT_LOWER else -end.total, rounding(end.magnitude), work.bound_unit
    )


def make_equation(work: Workspace, i: cython.int, side: cython.int) -> cython.int:
    """Hold a row at one side. The columns must imply that its dual has that side's sign."""
    row = work.rows + i
    if not is_finite(bound_at(row, side)):
        work.give_up()
        return 0
    record = work.stack.record(_undo_equation, i, -1, cython.NULL)
    record.side = side
    row.lower = row.upper = bound_at(row, side)
    work.announce_row(i)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_equation(record: p_Record, solution: p_Solution) -> cython.void:
    if solution.row_status[record.row] != BASIC:
        solution.row_status[record.row] = record.side
