"""Signs that one simplex method will do better than the other. Each needs fresh reduced costs."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.simplex.implied_bounds import ImpliedBounds
from cython.cimports.pivotry.simplex.state import State


def has_many_flips(state: State) -> cython.bint:
    """Whether more boxed variables rest on the wrong bound than a basis could take in."""
    move, reduced, span = state.move, state.reduced, state.span
    wrong: cython.int = 0
    for j in range(state.variables):
        wrong += move[j] * reduced[j] < -state.dual_tolerance and span[j] < INFINITY
    return wrong > state.rows


def suits_primal(state: State, implied: ImpliedBounds) -> cython.int:
    """Whether the start is feasible, while the dual method would need its phase 1."""
    if not _is_mostly_unboxed(state, state.lower, state.upper):
        return False
    state.compute_primal()
    if state.primal_infeasibility() > state.primal_tolerance:
        return False
    return not implied.find() or _is_mostly_unboxed(state, implied.lower, implied.upper)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_mostly_unboxed(state: State, lower: cython.p_double, upper: cython.p_double) -> cython.bint:
    """Whether most of the wrong-signed reduced costs are those that no flip can put right."""
    lead: cython.int = 0
    for j in range(state.variables):
        if state.move[j] * state.reduced[j] < -state.dual_tolerance:
            lead += 1 if upper[j] - lower[j] == INFINITY else -1
    return lead > 0
