"""What can be read off the current basis: residuals, and solutions in the problem's own units."""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.basis.stats import LiveStats
from cython.cimports.pivotry.memory import doubles_of, flags_of, new_doubles, new_flags
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.simplex.methods import DUAL_PHASE_1, DUAL_PHASE_2, PRIMAL_PHASE_1
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import DUST, RAY_DROP

from pivotry.model.arrays import Floats
from pivotry.model.problem import Vertex


class SimplexStats(LiveStats):
    """Residuals of the simplex method's own x and costs."""

    def __init__(self, state: State) -> None:
        LiveStats.__init__(self, state.lu, state.problem.columns, state.problem.nonzeros)
        self.state = state

    def follow(self, state: State) -> cython.void:
        self.state, self.columns = state, state.problem.columns
        self.input_nonzeros = state.problem.nonzeros

    def c_primal_residual(self) -> cython.double:
        self.require_valid()
        if self.lu.updates:
            return self.state.primal_residuals(True)
        # The state's x may still be that of the old factors, so take the one that these give.
        self.state.primal_residuals(False)
        for k in range(self.rows):
            self.target[k] = self.state.primal_work.value[k]
        return self.ftran_residual(True)

    def c_dual_residual(self) -> cython.double:
        self.require_valid()
        for k in range(self.rows):
            self.target[k] = self.state.cost[self.state.basic[k]]
        return self.btran_residual(True)

    def unscaled_primal_residual(self) -> float:
        """As `primal_residual`, in the units of the problem's own rows."""
        self.require_valid()
        self.state.primal_residuals(True)
        unit = self.state.problem.unit + self.state.problem.columns
        worst = 0.0
        for i in range(self.rows):
            worst = max(worst, fabs(self.state.primal_work.value[self.state.lu.rank[i]]) * unit[i])
        return worst


def vertex(state: State) -> Vertex:
    columns, rows, unit = state.problem.columns, state.rows, state.problem.unit
    x_array, dual_array = new_doubles(columns), new_doubles(rows)
    column_array, row_array = new_flags(columns), new_flags(rows)
    x, duals = doubles_of(x_array), doubles_of(dual_array)
    column_status, row_status = flags_of(column_array), flags_of(row_array)
    for j in range(columns):
        column_status[j] = _resting(state, j)
        x[j] = state.value[j] * unit[j]
    for k in range(rows):
        j = state.basic[k]
        if j < columns:
            x[j] = state.x[k] * unit[j] if fabs(state.x[k]) > DUST else 0.0
    for i in range(rows):
        j = columns + i
        status = _resting(state, j)
        binding = status != BASIC and fabs(state.y[i]) > DUST
        duals[i] = state.y[i] * state.problem.cost_unit / unit[j] if binding else 0.0
        row_status[i] = AT_LOWER + AT_UPPER - status if status in (AT_LOWER, AT_UPPER) else status
    if state.problem.origin is not None:
        x_array += state.problem.origin
    return Vertex(x_array, dual_array, column_array, row_array)


@cython.cfunc
@cython.exceptval(check=False)
def _resting(state: State, j: cython.int) -> cython.int:
    """A fixed variable is said to rest at the bound that its reduced cost presses on."""
    lower, upper = state.problem.lower[j], state.problem.upper[j]
    if state.status[j] == BASIC:
        return BASIC
    if lower == upper:
        return AT_LOWER if state.reduced[j] >= 0.0 else AT_UPPER
    # A limit may have struck among the artificial bounds of the dual phase 1.
    if lower == -INFINITY:
        return FREE if upper == INFINITY else AT_UPPER
    return AT_LOWER if upper == INFINITY else state.status[j]


def farkas_ray(pivoting: Pivoting) -> tuple[Floats, Floats]:
    state = pivoting.state
    state.solve_duals(cython.NULL, pivoting.ray_position, True)
    ray_array, size_array = new_doubles(state.rows), new_doubles(state.rows)
    ray, size = doubles_of(ray_array), doubles_of(size_array)
    for i in range(state.rows):
        ray[i] = pivoting.ray_sign * state.y[i] / state.problem.unit[state.problem.columns + i]
        size[i] = fabs(state.y[i])
    return ray_array, size_array


def improving_ray(pivoting: Pivoting) -> tuple[Floats, Floats]:
    """The entering column, solved once and then once more for its residual."""
    state, work = pivoting.state, pivoting.column
    start, end = state.problem.matrix.start, state.problem.matrix.end
    index, value = state.problem.matrix.index, state.problem.matrix.value
    direction_array = np.zeros(state.variables)
    direction = doubles_of(direction_array)
    direction[pivoting.ray_variable] = pivoting.ray_sign
    tiny, work.tiny = work.tiny, RAY_DROP
    for _ in range(2):
        work.clear()
        for j in range(state.variables):
            if direction[j]:
                for entry in range(start[j], end[j]):
                    work.value[state.lu.rank[index[entry]]] -= direction[j] * value[entry]
        work.reindex()
        state.lu.ftran(work, False)
        for k in range(state.rows):
            direction[state.basic[k]] += work.value[k]
    work.tiny = tiny
    size_array = np.abs(direction_array[: state.problem.columns])
    for j in range(state.problem.columns):
        direction[j] *= state.problem.unit[j]
    return direction_array[: state.problem.columns], size_array


def infeasibilities(state: State) -> cython.int:
    count: cython.int = 0
    for k in range(state.rows):
        excess = max(state.x_lower[k] - state.x[k], state.x[k] - state.x_upper[k])
        count += excess > state.primal_tolerance
    return count


def progress(pivoting: Pivoting) -> tuple[float, float]:
    state = pivoting.state
    objective = 0.0
    primal = 0.0
    dual = 0.0
    for j in range(state.variables):
        objective += state.problem.cost[j] * state.value[j]
        if state.status[j] == FREE:
            dual += fabs(state.reduced[j])
        elif pivoting.phase == DUAL_PHASE_1:
            dual += max(-state.value[j] * state.reduced[j], 0.0) / max(fabs(state.value[j]), 1.0)
        else:
            dual += max(-state.move[j] * state.reduced[j], 0.0)
    for k in range(state.rows):
        objective += state.problem.cost[state.basic[k]] * state.x[k]
        primal += max(state.x_lower[k] - state.x[k], state.x[k] - state.x_upper[k], 0.0)
    infeasibility = primal if pivoting.phase in (DUAL_PHASE_2, PRIMAL_PHASE_1) else dual
    return objective * state.problem.cost_unit + state.problem.constant, infeasibility
