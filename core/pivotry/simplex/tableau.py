"""The tableau of an engine's basis, for use between its runs, and pivots by hand.

Vectors are by variable and in the problem's own units, with a row's activity in place of its slack.
With B the basic columns of `[matrix, -I]` and N the others, values solve `B z_B = -N z_N`, and
reduced costs are `c - c_B B^-1 [matrix, -I]`. A column of the tableau is the values for a unit
`z_N`, and a row follows from the reduced costs of a unit `c_B`. Both solves are refined once. They
read only the matrix and the factors, so perturbed costs and bounds do not reach them.

V. Chvatal, "Linear Programming", Freeman, 1983, chapter 7.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.pivotry.basis.reasons import (
    LOST_ACCURACY,
    PIVOTS_DISAGREE,
    UPDATE_FAILED,
)
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import doubles_of, flags_of
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC
from cython.cimports.pivotry.simplex.changes import COSTS, EXCHANGE, VALUES
from cython.cimports.pivotry.simplex.engine import Engine
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    FRESH_GAP,
    LENIENT_MIN_PIVOT,
    PRIMAL_SMALL_PIVOT,
    UPDATED_GAP,
)

from pivotry.model.arrays import Flags, Floats, frozen

# A sum that is this share of its terms, or a solve's entry that is this share of the largest, may
# be a zero with rounding error.
ROUNDING = cython.declare(cython.double, 1e-14)
# It is one if refinement has changed it by this share of itself, so that it has no firm digits.
UNSETTLED = cython.declare(cython.double, 0.01)
# A pivot below this share of the terms that it is the sum of has too few digits to divide by.
PIVOT_NOISE = cython.declare(cython.double, 1e-11)


def has_factors(engine: Engine) -> bool:
    return engine.lu.valid


def values(engine: Engine, nonbasic: Floats) -> Floats:
    """A copy of `nonbasic` in which the basic variables have the values that the others imply."""
    state: State = engine.state
    given, array = doubles_of(nonbasic), np.zeros(state.variables)
    z = doubles_of(array)
    for j in range(state.variables):
        if state.status[j] != BASIC:
            z[j] = given[j] / _unit(state, j)
    vector = SparseVector(state.rows)
    for _ in range(2):
        vector.clear()
        for j in range(state.variables):
            if z[j] != 0.0:
                _subtract_column(state, j, z[j], vector.value)
        _solve(engine, vector, False)
        largest = 0.0
        for k in range(state.rows):
            z[state.basic[k]] += vector.value[k]
            largest = max(largest, fabs(z[state.basic[k]]))
    for k in range(state.rows):
        if _is_noise(z[state.basic[k]], vector.value[k], largest):
            z[state.basic[k]] = 0.0
    for j in range(state.variables):
        z[j] = z[j] * _unit(state, j) + 0.0 if state.status[j] == BASIC else given[j]
    return array


def reduced_costs(engine: Engine, costs: Floats) -> Floats:
    """For any costs of the variables. A row's reduced cost is its dual."""
    state: State = engine.state
    cost, by_rank, array = doubles_of(costs), np.zeros(state.rows), np.zeros(state.variables)
    y, reduced = doubles_of(by_rank), doubles_of(array)
    terms: cython.double = 0.0
    vector = SparseVector(state.rows)
    for _ in range(2):
        for k in range(state.rows):
            j = state.basic[k]
            vector.value[k] = cost[j] * _unit(state, j) - _dot(state, j, y, cython.address(terms))
        _solve(engine, vector, True)
        largest = 0.0
        for k in range(state.rows):
            y[k] += vector.value[k]
            largest = max(largest, fabs(y[k]))
    for k in range(state.rows):
        if _is_noise(y[k], vector.value[k], largest):
            y[k] = 0.0
    for j in range(state.variables):
        if state.status[j] != BASIC:
            rest = cost[j] * _unit(state, j) - _dot(state, j, y, cython.address(terms))
            reduced[j] = rest / _unit(state, j) if fabs(rest) > ROUNDING * terms else 0.0
    return array


def prices(engine: Engine, column_costs: Floats) -> Floats:
    """The reduced costs of the columns, and then the duals."""
    return frozen(reduced_costs(engine, np.append(column_costs, np.zeros(engine.state.rows))))


def adopt(engine: Engine, statuses: Flags) -> Flags:
    """Give the engine this basis, with factors, and return the statuses after any repair.

    The factors are kept if the basic variables are the same.
    """
    state: State = engine.state
    array = statuses.copy()
    status, columns = flags_of(array), state.problem.columns
    same: cython.bint = True
    for j in range(state.variables):
        same &= (status[j] == BASIC) == (state.status[j] == BASIC)
    if same:
        engine.invalidate(COSTS)
    else:
        engine.set_basis(array[:columns], array[columns:])
    state.use_true_costs()
    state.use_true_bounds()
    for j in range(state.variables):
        if same and status[j] != BASIC:
            _rest(engine, j, status[j])
    with engine.monitor:
        engine.require_factors()
    for j in range(state.variables):
        if (status[j] == BASIC) != (state.status[j] == BASIC):
            status[j] = _mirrored(state, j, state.status[j])
    return array


def exchange(engine: Engine, entering: cython.int, leaving: cython.int, status: cython.int) -> bool:
    """Update the factors for a pivot, after which the leaving variable has `status`.

    False means that the new basis would be singular. `adopt` must then bring back the old one.
    """
    state: State = engine.state
    column: SparseVector = engine.pivoting.column
    with engine.monitor:
        position = _prepare(engine, entering, leaving)
        if position < 0:
            return False
        # The exchange adds `column * rho / pivot` to the inverse, in effect.
        rho: SparseVector = engine.pivoting.rho
        growth = max(1.0, sqrt(column.squared_norm())) * max(1.0, sqrt(rho.squared_norm()))
        small: cython.bint = fabs(column.value[position]) < PRIMAL_SMALL_PIVOT * growth
        engine.invalidate(EXCHANGE)
        state.place(entering, BASIC)
        _rest(engine, leaving, status)
        reason: cython.int = UPDATE_FAILED
        if state.lu.update(position, entering, column):
            state.gather_bounds()
            state.compute_primal()  # A policy may ask for its residual.
            # Only a factorization can tell whether so small a pivot has left a basis.
            reason = LOST_ACCURACY if small else engine.schedule.review()
        return reason < 0 or _factorize(engine, reason) == 0


@cython.cfunc
def _prepare(engine: Engine, entering: cython.int, leaving: cython.int) -> cython.int:
    """Make the two solves that an update needs. Return the position, or -1 for a poor pivot."""
    state: State = engine.state
    column: SparseVector = engine.pivoting.column
    rho: SparseVector = engine.pivoting.rho
    position: cython.int = 0
    while state.basic[position] != leaving:
        position += 1
    state.lu.load_column(column, entering)
    state.lu.ftran(column, True)
    rho.set_unit(position)
    state.lu.btran(rho, position)

    # To first order, the pivot's error is rho times the residual of the column.
    terms: cython.double = 0.0
    error = _dot(state, entering, rho.value, cython.address(terms))
    all_terms = terms
    for entry in range(column.count):
        k = column.index[entry]
        error -= column.value[k] * _dot(state, state.basic[k], rho.value, cython.address(terms))
        all_terms += fabs(column.value[k]) * terms
    pivot = fabs(column.value[position])
    if pivot <= max(LENIENT_MIN_PIVOT, PIVOT_NOISE * all_terms):
        return -1
    if fabs(error) <= (UPDATED_GAP if state.lu.updates else FRESH_GAP) * pivot:
        return position
    if state.lu.updates == 0 or _factorize(engine, PIVOTS_DISAGREE):
        return -1
    return _prepare(engine, entering, leaving)


@cython.cfunc
def _factorize(engine: Engine, reason: cython.int) -> cython.int:
    """Return how many columns a repair replaced."""
    engine.invalidate(VALUES)
    return engine.methods.factorize(reason)


@cython.cfunc
def _rest(engine: Engine, variable: cython.int, status: cython.int) -> cython.int:
    state: State = engine.state
    before = state.value[variable]
    state.place(variable, _mirrored(state, variable, status))
    if state.value[variable] != before:
        engine.invalidate(VALUES)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _mirrored(state: State, variable: cython.int, status: cython.int) -> cython.int:
    """A slack is minus its row's activity, so the two bounds change places."""
    if variable >= state.problem.columns and status in (AT_LOWER, AT_UPPER):
        return AT_LOWER + AT_UPPER - status
    return status


@cython.cfunc
@cython.exceptval(check=False)
def _unit(state: State, variable: cython.int) -> cython.double:
    unit = state.problem.unit[variable]
    return unit if variable < state.problem.columns else -unit


@cython.cfunc
@cython.exceptval(check=False)
def _dot(
    state: State, variable: cython.int, by_rank: cython.p_double, terms: cython.p_double
) -> cython.double:
    """A vector times a variable's column. `terms` gets the sum of the products' magnitudes."""
    matrix: Lines = state.problem.matrix
    total = size = 0.0
    for entry in range(matrix.start[variable], matrix.end[variable]):
        product = by_rank[state.lu.rank[matrix.index[entry]]] * matrix.value[entry]
        total += product
        size += fabs(product)
    terms[0] = size
    return total


@cython.cfunc
@cython.exceptval(check=False)
def _subtract_column(
    state: State, variable: cython.int, multiple: cython.double, by_rank: cython.p_double
) -> cython.void:
    matrix: Lines = state.problem.matrix
    for entry in range(matrix.start[variable], matrix.end[variable]):
        by_rank[state.lu.rank[matrix.index[entry]]] -= multiple * matrix.value[entry]


@cython.cfunc
def _solve(engine: Engine, vector: SparseVector, transposed: cython.bint) -> cython.int:
    """It drops nothing, and is not counted as work, so it changes no later pivot."""
    vector.tiny = 0.0
    vector.reindex()
    with engine.monitor:
        engine.lu.solve_aside(vector, transposed)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _is_noise(
    value: cython.double, correction: cython.double, largest: cython.double
) -> cython.bint:
    return fabs(value) <= ROUNDING * largest and fabs(correction) >= UNSETTLED * fabs(value)
