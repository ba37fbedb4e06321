"""Solves with the current basis in the problem's own units, for refinement outside the engine.

They drop nothing, however small, and are not counted as work, so they change no later pivot.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import doubles_of
from cython.cimports.pivotry.simplex.engine import Engine
from cython.cimports.pivotry.simplex.state import State

from pivotry.model.arrays import Floats


def solve_columns(engine: Engine, by_row: Floats) -> Floats:
    """By variable, the changes of the basic ones that add `by_row` to `matrix @ x + slacks`."""
    state: State = engine.state
    given, unit, columns = doubles_of(by_row), state.problem.unit, state.problem.columns
    vector = SparseVector(state.rows)
    for i in range(state.rows):
        vector.value[state.lu.rank[i]] = given[i] / unit[columns + i]
    solve_aside(engine, vector, False)
    array = np.zeros(state.variables)
    change = doubles_of(array)
    for k in range(state.rows):
        change[state.basic[k]] = vector.value[k] * unit[state.basic[k]]
    return array


def solve_rows(engine: Engine, by_column: Floats) -> Floats:
    """The y for which `y @ matrix` is `by_column` on the basic columns, and 0 on the basic rows."""
    state: State = engine.state
    given, unit, columns = doubles_of(by_column), state.problem.unit, state.problem.columns
    vector = SparseVector(state.rows)
    for k in range(state.rows):
        if state.basic[k] < columns:
            vector.value[k] = given[state.basic[k]] * unit[state.basic[k]]
    solve_aside(engine, vector, True)
    array = np.empty(state.rows)
    y = doubles_of(array)
    for i in range(state.rows):
        y[i] = vector.value[state.lu.rank[i]] / unit[columns + i]
    for k in range(state.rows):
        if state.basic[k] >= columns:
            y[state.basic[k] - columns] = 0.0
    return array


def solve_aside(engine: Engine, vector: SparseVector, transposed: cython.bint) -> cython.int:
    vector.tiny = 0.0
    vector.reindex()
    with engine.monitor:
        engine.lu.solve_aside(vector, transposed)
    return 0
