"""How far each cost and each row's bound can move before an optimal basis must change.

A basic column's cost takes a row of the tableau and a dual ratio test in both directions. A binding
row's bound takes a column of the inverse and a primal ratio test. Both are sparse solves.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.lu.norms import largest
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import doubles_of
from cython.cimports.pivotry.model.codes import BASIC, FREE
from cython.cimports.pivotry.simplex.engine import Engine
from cython.cimports.pivotry.simplex.pivot_row import PivotRow
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Floats

# A rate below this share of the largest in its solve is a zero with rounding error. Taken for real,
# it would close the range at a degenerate variable that does not move at all.
NOISE = cython.declare(cython.double, 1e-11)
# A scaled reduced cost or distance to a bound below this is zero.
NO_ROOM = cython.declare(cython.double, 1e-13)


def cost_steps(engine: Engine) -> Floats:
    """For each column, how far its cost can fall and rise, in the problem's own units."""
    state: State = engine.state
    row: PivotRow = engine.pivoting.row
    rho: SparseVector = engine.pivoting.rho
    array = np.full((state.problem.columns, 2), np.inf)
    steps = doubles_of(array)
    with cython.nogil:
        row.arrange()
        for j in range(state.problem.columns):
            if state.status[j] != BASIC:
                _keep_sign(state, j, 1.0, steps + 2 * j)
        for position in range(state.rows):
            j = state.basic[position]
            if j < state.problem.columns:
                engine.monitor.poll()
                rho.set_unit(position)
                state.lu.btran(rho, -1)
                row.compute(rho)
                row.list_nonzeros()
                noise = NOISE * largest(rho)
                for k in range(row.count):
                    entry = row.value[row.index[k]]
                    if fabs(entry) > noise:
                        _keep_sign(state, row.index[k], -entry, steps + 2 * j)
        for j in range(state.problem.columns):
            _multiply(steps + 2 * j, state.problem.cost_unit / state.problem.unit[j])
    return array


def bound_steps(engine: Engine) -> Floats:
    """For each nonbasic row, how far its activity can fall and rise with the basis feasible."""
    state: State = engine.state
    column: SparseVector = engine.pivoting.column
    array = np.full((state.rows, 2), np.inf)
    steps = doubles_of(array)
    with cython.nogil:
        for i in range(state.rows):
            slack = state.problem.columns + i
            if state.status[slack] != BASIC:
                engine.monitor.poll()
                state.lu.load_column(column, slack)
                state.lu.ftran(column, False)
                noise = NOISE * largest(column)
                for k in range(column.count):
                    position = column.index[k]
                    rate, x = column.value[position], state.x[position]
                    if fabs(rate) > noise:
                        _limit(x - state.x_lower[position], rate, steps + 2 * i)
                        _limit(state.x_upper[position] - x, -rate, steps + 2 * i)
                _multiply(steps + 2 * i, state.problem.unit[slack])
    return array


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _keep_sign(
    state: State, variable: cython.int, rate: cython.double, steps: cython.p_double
) -> cython.void:
    """A nonbasic variable's reduced cost changes at this rate. A fixed one's may take any sign."""
    move = state.move[variable]
    if move:
        _limit(move * state.reduced[variable], move * rate, steps)
    elif state.status[variable] == FREE:
        steps[0] = steps[1] = 0.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _limit(room: cython.double, rate: cython.double, steps: cython.p_double) -> cython.void:
    """Shorten the step down or the step up so that `room + rate * step` is not negative."""
    side: cython.int = rate < 0.0
    if room < steps[side] * fabs(rate):
        steps[side] = room / fabs(rate) if room > NO_ROOM else 0.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _multiply(steps: cython.p_double, unit: cython.double) -> cython.void:
    steps[0] *= unit
    steps[1] *= unit
