"""The ways in which the dual method gets, and keeps, reduced costs of the right sign.

A reduced cost is feasible if `move * reduced >= 0`, and a free variable's if it is zero. A wrong
one is put right by a flip to the other bound, or else by a shift of its cost. Phase 1 solves the
problem with its bounds replaced by a box around zero. Flips make any basis dual feasible for that,
and its optimal basis has the least weighted sum of the infeasibilities that no flip can remove.

A. Koberstein and U. H. Suhl, "Progress in the dual simplex method for large scale LP problems:
practical dual phase 1 algorithms", Computational Optimization and Applications 37 (2007), 49-65.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs, frexp, ldexp, sqrt
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.simplex.random import uniform
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import PERTURBED_TOLERANCES

# A free variable's box in phase 1 is wide, so that it enters early and then stays.
FREE_BOX = cython.declare(cython.double, 1000.0)


def perturb_costs(state: State, size: cython.double) -> cython.void:
    """Break ties in the ratio test, by moving nonbasic costs towards dual feasibility.

    Basic costs are left alone, so the duals stand and the reduced costs move with the costs. Long
    columns move more, so that ties go to short ones, which keep the basis sparse.
    """
    state.seed += 1
    typical, least = _typical_cost(state), PERTURBED_TOLERANCES * state.dual_tolerance
    start, end = state.problem.matrix.start, state.problem.matrix.end
    for j in range(state.variables):
        scale = typical + fabs(state.problem.cost[j])
        scale *= sqrt(max(end[j] - start[j], 1))
        change = state.move[j] * max(size * scale, least) * (1.0 + uniform(state.seed, j))
        state.cost[j] += change
        state.reduced[j] += change


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _typical_cost(state: State) -> cython.double:
    """On the low side of the costs' spread, so that large penalties do not drown the real costs."""
    exponent: cython.int = 0
    total, squares, count = 0.0, 0.0, 0.0
    for j in range(state.problem.columns):
        if state.problem.cost[j] != 0.0:
            frexp(state.problem.cost[j], cython.address(exponent))
            total += exponent
            squares += exponent * exponent
            count += 1.0
    if count == 0.0:
        return 1.0
    mean = total / count
    spread = sqrt(max(squares / count - mean * mean, 0.0))
    return ldexp(1.0, cython.cast(cython.int, mean - spread))


def unboxed_infeasibility(state: State) -> cython.double:
    """The largest wrong-signed reduced cost that no flip can put right."""
    worst = 0.0
    for j in range(state.variables):
        if state.span[j] == INFINITY:
            reduced = state.reduced[j]
            worst = max(
                worst, fabs(reduced) if state.status[j] == FREE else -state.move[j] * reduced
            )
    return worst


def use_phase_one_bounds(state: State) -> cython.void:
    """Box every variable around zero, so that the optimum minimizes the dual infeasibility."""
    for j in range(state.variables):
        has_lower: cython.bint = state.lower[j] > -INFINITY
        has_upper: cython.bint = state.upper[j] < INFINITY
        width = 1.0 if has_lower or has_upper else FREE_BOX
        state.lower[j] = 0.0 if has_lower else -width
        state.upper[j] = 0.0 if has_upper else width
    state.bounds_changed()


def make_dual_feasible(state: State, min_flip: cython.double) -> cython.int:
    """Flip a boxed variable that is off by over `min_flip`, and shift the other costs that are off.

    Returns the number of flips, after which `x` is out of date.
    """
    flips = 0
    tolerance = state.dual_tolerance
    for j in range(state.variables):
        move, reduced = state.move[j], state.reduced[j]
        if move * reduced >= -tolerance and state.status[j] != FREE:
            continue
        if state.span[j] < INFINITY and fabs(reduced) > min_flip:
            state.place(j, AT_UPPER if move > 0 else AT_LOWER)
            flips += 1
        elif state.status[j] != BASIC:
            wanted = move * tolerance * (1.0 + uniform(state.seed, j))
            state.cost[j] += wanted - reduced
            state.reduced[j] = wanted
    return flips
