"""Putting a basis in place: the slacks, given statuses, or a start's basic variables."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.simplex.state import State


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
    return max(given - state.rows, state.rows - given)


def use_columns(state: State, basic: cython.p_int) -> cython.void:
    """Take a variable for each position."""
    use_slack_basis(state)
    for j in range(state.problem.columns, state.variables):
        state.status[j] = AT_LOWER
    for k in range(state.rows):
        state.status[basic[k]] = BASIC
        state.basic[k] = basic[k]
