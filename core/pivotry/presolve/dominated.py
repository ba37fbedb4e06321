"""Columns whose reduced cost has one sign for all the duals that the other columns allow.

A column with an infinite bound is a constraint on the duals. Propagating these constraints bounds
each dual, and those bounds give a range for each reduced cost. See Andersen and Andersen,
"Presolving in linear programming" (1995). The bounds live for one pass, so they are never stale.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER
from cython.cimports.pivotry.presolve.columns import fix_column
from cython.cimports.pivotry.presolve.records import (
    DOMINATED_COLUMNS,
    Bounds,
    Extreme,
    Line,
    add_term,
    is_equation,
    is_finite,
)
from cython.cimports.pivotry.presolve.rows import make_equation
from cython.cimports.pivotry.presolve.tolerances import is_nonnegative, rounding
from cython.cimports.pivotry.presolve.workspace import Workspace

# Propagated bounds carry the errors of all the bounds behind them, so a reduced cost is strictly
# signed only beyond this share of its terms.
STRICT_MARGIN = cython.declare(cython.double, 1e-9)


def remove_dominated_columns(work: Workspace) -> cython.int:
    duals = cython.cast(
        cython.pointer[Bounds],
        work.arena.allocate(work.row_count * cython.sizeof(Bounds)),
    )
    is_source = work.arena.flags(work.column_count)
    for i in range(work.row_count):
        duals[i].lower = -INFINITY if work.rows[i].upper < INFINITY else 0.0
        duals[i].upper = INFINITY if work.rows[i].lower > -INFINITY else 0.0

    # Singleton columns go first, since their bounds depend on no others.
    for j in range(work.column_count):
        if work.columns[j].size == 1:
            is_source[j] = _bound_duals(work, j, duals)
    for j in range(work.column_count):
        if work.columns[j].size > 1 and work.proceeds():
            work.effort += work.columns[j].size
            is_source[j] = _bound_duals(work, j, duals)

    if _are_consistent(duals, work.row_count):
        for j in range(work.column_count):
            if work.columns[j].size and work.proceeds():
                _fix_if_dominated(work, j, duals, is_source[j] != 0)
        for i in range(work.row_count):
            signed: cython.bint = duals[i].lower > 0 or duals[i].upper < 0
            if signed and work.rows[i].size and not is_equation(work.rows + i):
                make_equation(work, i, AT_LOWER if duals[i].lower > 0 else AT_UPPER)
    work.arena.release(duals)
    work.arena.release(is_source)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _price_end(
    column: cython.pointer[Line],
    duals: cython.pointer[Bounds],
    sign: cython.double,
    allowed: cython.int,
) -> Extreme:
    """Where `sign * (duals @ column)` is least. Counting stops past `allowed` infinite terms."""
    end = cython.declare(Extreme)
    end.total, end.magnitude, end.infinite = 0.0, 0.0, 0
    for entry in column.entries[: column.size]:
        dual, value = duals + entry.index, sign * entry.value
        add_term(cython.address(end), sign * min(value * dual.lower, value * dual.upper), 0.0)
        if end.infinite > allowed:
            break
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _bound_duals(work: Workspace, j: cython.int, duals: cython.pointer[Bounds]) -> cython.bint:
    """Tighten the duals' bounds by one column's constraint, and say whether any moved."""
    column = work.columns + j
    moved: cython.bint = False
    if column.upper == INFINITY:
        moved |= _propagate(column, 1.0, duals)
    if column.lower == -INFINITY:
        moved |= _propagate(column, -1.0, duals)
    return moved


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _propagate(
    column: cython.pointer[Line],
    sign: cython.double,
    duals: cython.pointer[Bounds],
) -> cython.bint:
    """Apply `sign * (duals @ column) <= sign * cost`."""
    cost, end = column.cost, _price_end(column, duals, sign, 1)
    if end.infinite > 1:
        return False
    moved: cython.bint = False
    for entry in column.entries[: column.size]:
        dual = duals + entry.index
        limits_above: cython.bint = sign * entry.value > 0
        own = dual.lower if limits_above else dual.upper
        if end.infinite and is_finite(own):
            continue
        room = cost - end.total + (0.0 if end.infinite else entry.value * own)
        margin = STRICT_MARGIN * (fabs(cost) + end.magnitude)
        if fabs(room) <= margin:
            room = 0.0 if fabs(room) <= rounding(end.magnitude) else sign * margin
        bound = room / entry.value
        if limits_above and bound < dual.upper:
            dual.upper = bound
            moved = True
        elif not limits_above and bound > dual.lower:
            dual.lower = bound
            moved = True
    return moved


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _are_consistent(duals: cython.pointer[Bounds], count: cython.int) -> cython.bint:
    for i in range(count):
        if duals[i].lower - duals[i].upper > STRICT_MARGIN * fabs(duals[i].lower):
            return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _fix_if_dominated(
    work: Workspace,
    j: cython.int,
    duals: cython.pointer[Bounds],
    is_source: cython.bint,
) -> cython.int:
    column = work.columns + j
    work.effort += column.size
    # A column that gave a bound must not be removed on a tie, which may be of its own making.
    most = _price_end(column, duals, -1.0, 0)
    strictly: cython.bint = is_source or column.lower == -INFINITY
    if not most.infinite and _is_signed(work, column.cost - most.total, most.magnitude, strictly):
        return fix_column(work, j, AT_LOWER, DOMINATED_COLUMNS)
    least = _price_end(column, duals, 1.0, 0)
    strictly = is_source or column.upper == INFINITY
    if not least.infinite and _is_signed(
        work, least.total - column.cost, least.magnitude, strictly
    ):
        return fix_column(work, j, AT_UPPER, DOMINATED_COLUMNS)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_signed(
    work: Workspace, gap: cython.double, magnitude: cython.double, strictly: cython.bint
) -> cython.bint:
    if strictly:
        return gap > STRICT_MARGIN * magnitude
    return is_nonnegative(gap, rounding(magnitude), work.cost_unit)
