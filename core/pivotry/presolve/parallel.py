"""Rows, and columns, that are multiples of one another. They are found by hashing.

Of two such rows one stays, with the bounds of both. Two such columns, with costs in the same ratio,
become one variable; with other costs, one may dominate the other. See Tomlin and Welch, "Finding
duplicate rows in a linear programming model" (1986).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.presolve.columns import fix_column
from cython.cimports.pivotry.presolve.records import (
    PARALLEL_COLUMNS,
    PARALLEL_ROWS,
    Line,
    Share,
    bound_at,
    is_finite,
    opposite,
    p_Record,
    p_Solution,
    side_times,
)
from cython.cimports.pivotry.presolve.sides import moved_side, resting_value, side_of_dual
from cython.cimports.pivotry.presolve.slacks import merge_bounds, split
from cython.cimports.pivotry.presolve.tolerances import cancel
from cython.cimports.pivotry.presolve.workspace import Workspace

# Knuth's multiplicative hash: 2**64 over the golden ratio.
GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
# A line is compared with at most this many others, so that collisions cannot take quadratic time.
# It is also the size of the smallest table, and so a power of two.
MAX_PROBES = cython.declare(cython.int, 16)
# Rounding disturbs the last bits of a sum of entries, so this many are left out of its hash.
NOISY_BITS = cython.declare(cython.int, 28)


def remove_parallel_rows(work: Workspace) -> cython.int:
    return _merge_parallel(work, work.rows, work.row_count, work.column_count)


def remove_parallel_columns(work: Workspace) -> cython.int:
    return _merge_parallel(work, work.columns, work.column_count, work.row_count)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _merge_parallel(
    work: Workspace, lines: cython.pointer[Line], count: cython.int, width: cython.int
) -> cython.int:
    needed: cython.Py_ssize_t = 0
    for k in range(count):
        needed += 2 * (lines[k].size > 0)
    slots: cython.Py_ssize_t = MAX_PROBES
    while slots < needed:
        slots *= 2
    table = work.arena.ints(2 * slots)  # pairs of a fingerprint and a line
    dense = work.arena.doubles(width)
    for k in range(count):
        if lines[k].size == 0 or not work.proceeds():
            continue
        if lines[k].fingerprint == 0:
            work.effort += lines[k].size
            lines[k].fingerprint = _fingerprint(lines + k)
        key = lines[k].fingerprint
        for probe in range(MAX_PROBES):
            slot = table + 2 * ((cython.cast(cython.Py_ssize_t, key) + probe) & (slots - 1))
            if slot[0] == 0:
                slot[0], slot[1] = key, k
                break
            other = slot[1]
            factor = _ratio(lines + k, lines + other, dense) if slot[0] == key else 0.0
            if factor != 0:
                if lines == work.rows:
                    _merge_rows(work, other, k, factor)
                else:
                    _merge_columns(work, other, k, factor)
                if not lines[k].removed:
                    slot[1] = k
                break
    work.arena.release(table)
    work.arena.release(dense)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _fingerprint(line: cython.pointer[Line]) -> cython.int:
    """A nonzero hash that depends neither on the order of the entries nor on the line's scale."""
    pattern: cython.ulonglong = 0
    weighted = norm = 0.0
    for entry in line.entries[: line.size]:
        mixed: cython.ulonglong = cython.cast(cython.ulonglong, entry.index + 1) * GOLDEN
        mixed = (mixed ^ mixed >> 32) * GOLDEN
        pattern += mixed
        weighted += entry.value * cython.cast(cython.int, mixed >> 33)
        norm += fabs(entry.value)
    weighted = fabs(weighted) / norm
    bits: cython.ulonglong = 0
    memcpy(cython.address(bits), cython.address(weighted), cython.sizeof(cython.double))
    rounded = ((bits >> (NOISY_BITS - 1)) + 1) >> 1
    pattern = (pattern + rounded) * GOLDEN
    # The top bits are the best mixed, and thirty leave room for the 1 in an int.
    return cython.cast(cython.int, pattern >> 34) + 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ratio(
    line: cython.pointer[Line], other: cython.pointer[Line], dense: cython.p_double
) -> cython.double:
    """The factor with `line == factor * other`, or 0. `dense` is zero before and after."""
    if line.size != other.size:
        return 0.0
    for entry in line.entries[: line.size]:
        dense[entry.index] = entry.value
    factor: cython.double = dense[other.entries[0].index] / other.entries[0].value
    for entry in other.entries[: other.size]:
        if dense[entry.index] == 0 or cancel(dense[entry.index], -factor * entry.value) != 0:
            factor = 0.0
            break
    for entry in line.entries[: line.size]:
        dense[entry.index] = 0
    return factor


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _merge_rows(
    work: Workspace, kept: cython.int, gone: cython.int, factor: cython.double
) -> cython.int:
    row = work.rows + gone
    magnitude = row.magnitude / fabs(factor)
    moved = work.narrow(work.rows + kept, row.lower / factor, row.upper / factor, magnitude)
    work.remove_row(gone, PARALLEL_ROWS)
    if moved:
        record = work.stack.record(_undo_parallel_row, kept, gone, cython.NULL)
        record.pivot = factor
        record.side = moved
        work.announce_row(kept)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_parallel_row(record: p_Record, solution: p_Solution) -> cython.void:
    """The dual goes to the row whose bound is the active one."""
    kept, gone = record.row, record.column
    side = moved_side(solution.row_status + kept, solution.duals[kept], record.side)
    if side:
        solution.row_status[gone] = side_times(side, record.pivot)
        solution.duals[gone] = solution.duals[kept] / record.pivot
        solution.row_status[kept] = BASIC
        solution.duals[kept] = 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _merge_columns(
    work: Workspace, j: cython.int, k: cython.int, factor: cython.double
) -> cython.int:
    """Column `k` is `factor` times column `j`. Merge them, or fix one if it is dominated."""
    surcharge = cancel(work.columns[k].cost, -factor * work.columns[j].cost)
    if surcharge == 0:
        if not _can_rest(work.columns + j, work.columns + k, factor):
            return 0
        record = work.stack.record(_undo_parallel_column, k, j, cython.NULL)
        record.pivot = factor
        merge_bounds(work, record, work.columns + j, work.columns + k)
        work.remove_column(k, PARALLEL_COLUMNS)
        work.announce_column(j)
        return 0
    # It pays to move the two against each other, until one of them meets a bound.
    side_k = side_of_dual(surcharge)
    side_j = side_times(opposite(side_k), factor)
    if not is_finite(bound_at(work.columns + j, side_j)):
        fix_column(work, k, side_k, PARALLEL_COLUMNS)
    elif not is_finite(bound_at(work.columns + k, side_k)):
        fix_column(work, j, side_j, PARALLEL_COLUMNS)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _can_rest(
    first: cython.pointer[Line], second: cython.pointer[Line], factor: cython.double
) -> cython.bint:
    """A merged column with no bound may rest at zero, which its resting parts must add up to."""
    return (
        is_finite(first.lower + bound_at(second, side_times(AT_LOWER, factor)))
        or is_finite(first.upper + bound_at(second, side_times(AT_UPPER, factor)))
        or resting_value(first) + factor * resting_value(second) == 0
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _undo_parallel_column(record: p_Record, solution: p_Solution) -> cython.void:
    j, k = record.column, record.row
    kept = cython.declare(Share)
    gone = cython.declare(Share)
    kept.value = solution.x[j]
    kept.status = solution.column_status[j]
    split(record, cython.address(kept), cython.address(gone))
    solution.x[j], solution.column_status[j] = kept.value, kept.status
    solution.x[k], solution.column_status[k] = gone.value, gone.status
    solution.reduced_costs[k] = record.pivot * solution.reduced_costs[j]
