"""Starting bases: the slacks, a given one, and a triangular crash.

The crash takes a column only with a pivot in a row that no column taken before has touched. The
basis is then triangular, and so nonsingular, with no arithmetic to prove it.

R. E. Bixby, "Implementing the simplex method: the initial basis", ORSA Journal on Computing 4
(1992), 267-284.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    CRASH_MAX_GROWTH,
    CRASH_MIN_PIVOT,
    CRASH_PIVOT_SHARE,
)

# The crash tells column lengths apart up to this.
LENGTHS = cython.declare(cython.int, 8)
# It ranks columns first by whether they have no, one or two bounds, and then by length.
RANKS = cython.declare(cython.int, 3 * LENGTHS)


def use_slack_basis(state: State) -> cython.void:
    """Columns start at the bound nearer to zero."""
    columns = state.problem.columns
    for j in range(columns):
        nearer: cython.bint = fabs(state.problem.lower[j]) <= fabs(state.problem.upper[j])
        state.status[j] = AT_LOWER if nearer else AT_UPPER
    for i in range(state.rows):
        state.status[columns + i] = BASIC
        state.basic[i] = columns + i
    state.free_count = 0
    state.lu.valid = False


def use_basis(state: State, columns: cython.p_schar, rows: cython.p_schar) -> cython.int:
    """A slack is minus its row's activity, so the two bounds change places.

    Returns how many basic variables there were too many or too few.
    """
    first_slack = state.problem.columns
    count = 0
    given: cython.int = 0
    for j in range(state.variables):
        status = columns[j] if j < first_slack else rows[j - first_slack]
        given += status == BASIC
        if status == BASIC and count < state.rows:
            state.basic[count] = j
            count += 1
        else:
            status = AT_UPPER if (status == AT_UPPER) == (j < first_slack) else AT_LOWER
        state.status[j] = status
    for j in range(first_slack, state.variables):
        if count < state.rows and state.status[j] != BASIC:
            state.status[j] = BASIC
            state.basic[count] = j
            count += 1
    state.free_count = 0
    state.lu.valid = False
    return max(given - state.rows, state.rows - given)


def crash(state: State, any_cost: cython.bint) -> cython.int:
    """Put columns into a slack basis so that it stays triangular, and return how many.

    An equation's slack has to leave sooner or later, at the price of an iteration, and a free
    column has to enter. As in Bixby's crash, columns with few bounds and few entries go first.
    Without `any_cost`, a column with a bound is taken only if it costs nothing, which leaves the
    duals alone: the dual method loses more by a worse start for them than it saves.
    """
    start, end = state.problem.matrix.start, state.problem.matrix.end
    first = state.arena.ints(RANKS)
    following = state.arena.ints(state.problem.columns)
    growth = state.arena.doubles(state.rows)
    memset(first, -1, RANKS * cython.sizeof(cython.int))
    for j in range(state.problem.columns - 1, -1, -1):
        bounds: cython.int = (state.lower[j] > -INFINITY) + (state.upper[j] < INFINITY)
        if state.span[j] > 0.0 and (any_cost or state.cost[j] == 0.0 or bounds == 0):
            rank = LENGTHS * bounds + min(end[j] - start[j], LENGTHS - 1)
            following[j] = first[rank]
            first[rank] = j
    taken = 0
    for rank in range(RANKS):
        j = first[rank]
        while j >= 0:
            taken += _try_column(state, j, growth)
            j = following[j]
    state.arena.release(first)
    state.arena.release(following)
    state.arena.release(growth)
    return taken


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _try_column(state: State, j: cython.int, growth: cython.p_double) -> cython.int:
    """`growth` is zero for a row that no column has touched. Otherwise it bounds both the number
    and the size of the entries in that column of the basis's inverse.
    """
    first, last = state.problem.matrix.start[j], state.problem.matrix.end[j]
    index, value = state.problem.matrix.index, state.problem.matrix.value
    slack_span = state.span + state.problem.columns
    largest = 0.0
    pivot = 0.0
    row = -1
    for entry in range(first, last):
        i, size = index[entry], fabs(value[entry])
        largest = max(largest, size)
        if size > pivot and growth[i] == 0.0 and (slack_span[i] == 0.0 or state.status[j] == FREE):
            pivot, row = size, i
    if row < 0 or pivot < CRASH_PIVOT_SHARE * largest or pivot < CRASH_MIN_PIVOT:
        return 0
    total = 0.0
    for entry in range(first, last):
        total += max(1.0, fabs(value[entry]) / pivot) * max(1.0, growth[index[entry]])
    if total > CRASH_MAX_GROWTH:
        return 0
    for entry in range(first, last):
        growth[index[entry]] = max(1.0, growth[index[entry]])
    growth[row] = total
    state.place(state.basic[row], AT_LOWER)
    state.place(j, BASIC)
    state.basic[row] = j
    return 1
