"""The primal push, which takes a nonbasic variable to a bound or into the basis.

With the variable's column of the tableau, `alpha = B^-1 a_q`, a step t of the variable makes

    x -= t * alpha

If a basic variable reaches a bound first, the step ends there and the two change places. The push
goes the way in which the objective falls. At an optimal point neither does, and it goes to the
nearer bound. A free variable goes to zero.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, copysign, fabs
from cython.cimports.pivotry.simplex.crossover.pushing import PUSH_MIN_PIVOT, Pushing
from cython.cimports.pivotry.simplex.tolerances import STEP_ROUNDING


def push_primal(pushing: Pushing, variable: cython.int) -> cython.int:
    """A pivot that even fresh factors cannot confirm is left out, and falls to the clean-up."""
    while pushing.is_superbasic(variable):
        fresh: cython.bint = pushing.lu.updates == 0
        if _try_push(pushing, variable):
            break
        if fresh:
            pushing.rest(variable, pushing.nearer_bound(variable))
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _try_push(pushing: Pushing, variable: cython.int) -> cython.int:
    pushing.pivoting.begin_iteration()
    pushing.lu.load_column(pushing.pivoting.column, variable)
    pushing.lu.ftran(pushing.pivoting.column, True)
    value, target = pushing.state.value[variable], pushing.nearer_bound(variable)
    slope = _slope(pushing, variable)
    if fabs(slope) > pushing.state.dual_tolerance:
        target = pushing.state.lower[variable] if slope > 0.0 else pushing.state.upper[variable]
    position = _blocker(pushing, target - value)
    if position < 0 and fabs(target) == INFINITY:
        # The simplex method is to prove the ray, from a vertex.
        target = pushing.nearer_bound(variable)
        position = _blocker(pushing, target - value)
    if position < 0:
        _move(pushing, target - value)
        pushing.rest(variable, target)
        return True
    pivot = pushing.pivoting.column.value[position]
    pushing.pivoting.rho.set_unit(position)
    pushing.lu.btran(pushing.pivoting.rho, position)
    if not pushing.accepts(pivot, pushing.pivoting.row.entry(pushing.pivoting.rho, variable)):
        return False
    sign = copysign(1.0, target - value)
    bound = (pushing.state.x_lower if sign * pivot > 0.0 else pushing.state.x_upper)[position]
    step = sign * max(sign * (pushing.state.x[position] - bound) / pivot, 0.0)
    _move(pushing, step)
    pushing.exchange(position, variable, value + step, bound)
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _slope(pushing: Pushing, variable: cython.int) -> cython.double:
    """The reduced cost in the current basis."""
    index, alpha = pushing.pivoting.column.index, pushing.pivoting.column.value
    cost, basic = pushing.state.cost, pushing.state.basic
    slope = cost[variable]
    for entry in range(pushing.pivoting.column.count):
        slope -= cost[basic[index[entry]]] * alpha[index[entry]]
    return slope


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move(pushing: Pushing, step: cython.double) -> cython.void:
    x, index, alpha = pushing.state.x, pushing.pivoting.column.index, pushing.pivoting.column.value
    for entry in range(pushing.pivoting.column.count):
        x[index[entry]] -= step * alpha[index[entry]]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _blocker(pushing: Pushing, step: cython.double) -> cython.int:
    """Harris's test: of the positions that end the step about first, the one with the largest
    pivot, or -1 if the whole step can be taken. A variable past its bound counts as on it.
    """
    index, alpha = pushing.pivoting.column.index, pushing.pivoting.column.value
    x, lower, upper = pushing.state.x, pushing.state.x_lower, pushing.state.x_upper
    blockers, tolerance = pushing.blockers, pushing.state.primal_tolerance
    sign, reach, least = copysign(1.0, step), fabs(step), PUSH_MIN_PIVOT
    count: cython.int = 0
    blocked: cython.bint = False
    for entry in range(pushing.pivoting.column.count):
        k = index[entry]
        size = fabs(alpha[k])
        room = max(x[k] - lower[k] if sign * alpha[k] > 0.0 else upper[k] - x[k], 0.0)
        if room < reach * size and size > least:
            blockers[count] = k
            count += 1
            if room + tolerance < reach * size:
                reach, blocked = (room + tolerance) / size, True
    best: cython.int = -1
    largest = 0.0
    for entry in range(count if blocked else 0):
        k = blockers[entry]
        size = fabs(alpha[k])
        room = x[k] - lower[k] if sign * alpha[k] > 0.0 else upper[k] - x[k]
        if size > largest and room <= (1.0 + STEP_ROUNDING) * reach * size:
            best, largest = k, size
    return best
