"""Equations that are combinations of other equations. They come back basic, with a zero dual.

An equation that is alone in some column is in no such combination. Peeling those off leaves a
core, usually empty, on which Gaussian elimination runs for as long as it is cheap or pays. See
Andersen, "Finding all linearly dependent rows in large-scale linear programming" (1995).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.presolve.records import DEPENDENT_EQUATIONS, is_equation
from cython.cimports.pivotry.presolve.substitution import substitute
from cython.cimports.pivotry.presolve.workspace import Workspace

# Elimination may visit this many entries for each one in the core. It earns the second number more
# for each 1% of the core's rows that it finds dependent, up to the third in all.
EFFORT_PER_NONZERO = cython.declare(cython.int, 8)
EFFORT_PER_PERCENT = cython.declare(cython.int, 200)
MOST_EFFORT = cython.declare(cython.int, 400)
# The core counts as this much larger, so that a tiny one is always finished.
FREE_NONZEROS = cython.declare(cython.int, 100)
# Longer columns would fill in more than the budget allows.
LONGEST_COLUMN = cython.declare(cython.int, 256)
# Stricter than in substitution, since an entry must be told from rounding after many steps.
PIVOT_THRESHOLD = cython.declare(cython.double, 0.1)


def remove_dependent_equations(work: Workspace, core: Workspace) -> cython.int:
    """`core` is an unused workspace, for the elimination."""
    place = core.arena.ints(work.row_count)
    counts = core.arena.ints(work.column_count)
    if _peel(work, core.arena, place, counts):
        _load_core(work, core, place, counts)
        _eliminate(core)
        work.halted |= core.halted
        for i in range(work.row_count):
            if place[i] >= 0:
                row = core.rows + place[i]
                if row.size == 0 and not row.removed and row.lower == 0:
                    work.remove_row(i, DEPENDENT_EQUATIONS)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _peel(work: Workspace, arena: Arena, place: cython.p_int, counts: cython.p_int) -> cython.int:
    """Number the core's rows in `place`, with -1 for others, and count its entries by column."""
    # The exclusive or of a column's rows names the last one that is left.
    row_of = arena.ints(work.column_count)
    singletons = arena.ints(work.column_count)
    for i in range(work.row_count):
        row = work.rows + i
        place[i] = 0 if row.size and is_equation(row) else -1
        if place[i] == 0:
            for entry in row.entries[: row.size]:
                counts[entry.index] += 1
                row_of[entry.index] ^= i
    waiting: cython.int = 0
    for j in range(work.column_count):
        if counts[j] == 1:
            singletons[waiting] = j
            waiting += 1
    while waiting:
        waiting -= 1
        if counts[singletons[waiting]] == 1:
            i = row_of[singletons[waiting]]
            place[i] = -1
            row = work.rows + i
            for entry in row.entries[: row.size]:
                counts[entry.index] -= 1
                row_of[entry.index] ^= i
                if counts[entry.index] == 1:
                    singletons[waiting] = entry.index
                    waiting += 1
    size: cython.int = 0
    for i in range(work.row_count):
        if place[i] == 0:
            place[i] = size
            size += 1
    return size


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _load_core(
    work: Workspace, core: Workspace, place: cython.p_int, counts: cython.p_int
) -> cython.int:
    row_count: cython.int = 0
    column_count: cython.int = 0
    nonzeros: cython.Py_ssize_t = 0
    for i in range(work.row_count):
        row_count += place[i] >= 0
    for j in range(work.column_count):
        column_count += counts[j] > 0
        nonzeros += counts[j]
    start = core.arena.ints(column_count + 1)
    index = core.arena.ints(nonzeros)
    value = core.arena.doubles(nonzeros)
    column_count = nonzeros = 0
    for j in range(work.column_count):
        if counts[j]:
            column = work.columns + j
            for entry in column.entries[: column.size]:
                if place[entry.index] >= 0:
                    index[nonzeros], value[nonzeros] = place[entry.index], entry.value
                    nonzeros += 1
            column_count += 1
            start[column_count] = nonzeros
    core.allocate(row_count, column_count)
    core.load_matrix(start, index, value)
    core.arena.release(index)
    core.arena.release(value)
    for i in range(work.row_count):
        if place[i] >= 0:
            core.rows[place[i]].lower = core.rows[place[i]].upper = work.rows[i].lower
            core.rows[place[i]].magnitude = work.rows[i].magnitude
    core.effort_limit = 2 * MOST_EFFORT * (nonzeros + FREE_NONZEROS)  # The budget ends first.
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _eliminate(core: Workspace) -> cython.int:
    """Pivot in ever longer columns, each time on the shortest row with a large entry."""
    size = core.nonzeros + FREE_NONZEROS
    budget: cython.double = 0.0
    limit: cython.int = 2
    while limit <= LONGEST_COLUMN:
        for j in range(core.column_count):
            column = core.columns + j
            if not 0 < column.size <= limit:
                continue
            if core.effort >= budget:
                budget = size * _effort_per_nonzero(core)
            if core.effort >= budget or not core.proceeds():
                return 0
            pivot = column.entries[0]
            for entry in column.entries[: column.size]:
                if fabs(entry.value) > fabs(pivot.value):
                    pivot = entry
            smallest = PIVOT_THRESHOLD * fabs(pivot.value)
            for entry in column.entries[: column.size]:
                shorter: cython.bint = core.rows[entry.index].size < core.rows[pivot.index].size
                if shorter and fabs(entry.value) >= smallest:
                    pivot = entry
            substitute(core, pivot.index, j, pivot.value, DEPENDENT_EQUATIONS)
        limit *= 2
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _effort_per_nonzero(core: Workspace) -> cython.double:
    emptied: cython.double = 0.0
    for row in core.rows[: core.row_count]:
        emptied += row.size == 0 and not row.removed
    core.effort += core.row_count
    return min(
        EFFORT_PER_NONZERO + EFFORT_PER_PERCENT * 100 * emptied / core.row_count, MOST_EFFORT
    )
