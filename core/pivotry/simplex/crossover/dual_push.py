"""The dual push, which takes a basic variable's reduced cost to zero or the variable out.

With the variable's row of the tableau, `row = e_r B^-1 A`, a step t makes

    reduced -= t * row

which leaves the other basic variables alone. If a nonbasic reduced cost would get the wrong sign
before the variable's own is zero, the step ends there and the two variables change places. No value
changes, since a variable with a reduced cost is on its bound.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, fabs
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.simplex.crossover.pushing import PUSH_MIN_PIVOT, Pushing
from cython.cimports.pivotry.simplex.tolerances import STEP_ROUNDING


def push_dual(pushing: Pushing, variable: cython.int) -> cython.int:
    """A pivot that even fresh factors cannot confirm is left out, and falls to the clean-up."""
    while pushing.state.status[variable] == BASIC:
        fresh: cython.bint = pushing.lu.updates == 0
        if _try_push(pushing, variable):
            break
        if fresh:
            pushing.state.reduced[variable] = 0.0
            break
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _try_push(pushing: Pushing, variable: cython.int) -> cython.int:
    reduced, position = pushing.state.reduced, pushing.position[variable]
    pushing.pivoting.begin_iteration()
    pushing.pivoting.rho.set_unit(position)
    pushing.lu.btran(pushing.pivoting.rho, position)
    pushing.pivoting.row.compute(pushing.pivoting.rho)
    step = reduced[variable]
    entering = _blocker(pushing, step)
    if entering < 0:
        pushing.pivoting.row.subtract_from_reduced(step)
        reduced[variable] = 0.0
        return True
    pivot = pushing.pivoting.row.value[entering]
    pushing.lu.load_column(pushing.pivoting.column, entering)
    pushing.lu.ftran(pushing.pivoting.column, True)
    if not pushing.accepts(pushing.pivoting.column.value[position], pivot):
        return False
    if pushing.state.move[entering] * reduced[entering] > 0.0:
        step = copysign(min(fabs(step), fabs(reduced[entering] / pivot)), step)
        pushing.pivoting.row.subtract_from_reduced(step)
        reduced[variable] -= step
    reduced[entering] = 0.0
    bounds = pushing.state.lower if step > 0.0 else pushing.state.upper
    pushing.exchange(position, entering, pushing.state.value[entering], bounds[variable])
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _blocker(pushing: Pushing, step: cython.double) -> cython.int:
    """Harris's test: of the variables that end the step about first, the one with the largest
    pivot, or -1 if the whole step can be taken. A superbasic variable blocks either way.
    """
    row, index = pushing.pivoting.row.value, pushing.pivoting.row.index
    move, reduced, blockers = pushing.state.move, pushing.state.reduced, pushing.blockers
    dense, tolerance = pushing.pivoting.row.dense, pushing.state.dual_tolerance
    sign, reach, least = copysign(1.0, step), fabs(step), PUSH_MIN_PIVOT
    count: cython.int = 0
    blocked: cython.bint = False
    for k in range(pushing.state.variables if dense else pushing.pivoting.row.count):
        j = k if dense else index[k]
        room, size = max(move[j] * reduced[j], 0.0), fabs(row[j])
        if room < reach * size and size > least and sign * move[j] * row[j] >= 0.0:
            blockers[count] = j
            count += 1
            if room + tolerance < reach * size:
                reach, blocked = (room + tolerance) / size, True
    best: cython.int = -1
    largest = 0.0
    for k in range(count if blocked else 0):
        j = blockers[k]
        size = fabs(row[j])
        if size > largest and move[j] * reduced[j] <= (1.0 + STEP_ROUNDING) * reach * size:
            best, largest = j, size
    return best
