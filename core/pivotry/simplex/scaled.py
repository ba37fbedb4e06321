"""The problem as the simplex method sees it: scaled, with a slack for every row."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs, floor, frexp, ldexp
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.memory import Arena, copy_doubles, doubles_of, ints_of
from cython.cimports.pivotry.model.stand_ins import stand_in
from cython.cimports.pivotry.simplex.changes import COSTS, FIXED_VARIABLES, VALUES

from pivotry.model.arrays import Floats
from pivotry.model.problem import Problem

# The tolerances are absolute, so the typical cost and the typical bound are brought to 2 to this,
# whatever units they came in.
TYPICAL_EXPONENT = cython.declare(cython.int, 5)
# Where the columns' bounds are larger than the rows' by more than 2 to this, some columns will rest
# on them. The rows' typical bound is then taken down, as far as 1, to keep that noise small.
COLUMN_LEAD = cython.declare(cython.int, 4)


class ScaledProblem:
    """Minimize `cost @ z` with `matrix @ z = 0` and `lower <= z <= upper`.

    z is the columns, then the slacks, each of which is minus its row's activity. In the original
    problem's terms, variable j is `unit[j] * z[j]` and the objective is `cost_unit` times this one.
    """

    def __init__(self, problem: Problem, row_factors: Floats, column_factors: Floats) -> None:
        self.arena = Arena()
        self.rows, self.columns = problem.matrix.shape
        self.variables = self.rows + self.columns
        self.nonzeros = len(problem.matrix.value)
        self.cost = self.arena.doubles(self.variables)
        self.lower = self.arena.doubles(self.variables)
        self.upper = self.arena.doubles(self.variables)
        self.unit = self.arena.doubles(self.variables)
        self.cost_unit = 1.0
        self.constant = 0.0
        self.value_zoom = self.price_zoom = 1.0
        self.origin: Floats | None = None
        by_row, by_column = doubles_of(row_factors), doubles_of(column_factors)
        for j in range(self.columns):
            self.unit[j] = by_column[j]
        for i in range(self.rows):
            self.unit[self.columns + i] = 1.0 / by_row[i]
        self.matrix = Lines(self.variables)
        self.matrix.reserve(self.nonzeros + self.rows)
        matrix = problem.matrix
        start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
        with cython.nogil:
            self.load_matrix(start, index, value, by_row)
        self.load_vectors(problem)
        self.choose_units(True)

    def load_matrix(
        self,
        start: cython.p_int,
        index: cython.p_int,
        value: cython.p_double,
        row_factors: cython.p_double,
    ) -> cython.void:
        scaled_index, scaled_value = self.matrix.index, self.matrix.value
        for j in range(self.columns):
            unit = self.unit[j]
            for entry in range(start[j], start[j + 1]):
                scaled_index[entry] = index[entry]
                scaled_value[entry] = value[entry] * row_factors[index[entry]] * unit
            self.matrix.close(j, start[j + 1])
        for i in range(self.rows):
            scaled_index[self.nonzeros + i] = i
            scaled_value[self.nonzeros + i] = 1.0
            self.matrix.close(self.columns + i, self.nonzeros + i + 1)

    def load_vectors(self, problem: Problem) -> cython.int:
        """Take a problem's costs and bounds. Return the greatest of the changes that it makes."""
        change: cython.int = COSTS
        self.zoom(1.0, 1.0)
        self.origin = None
        cost = doubles_of(problem.costs)
        lower, upper = doubles_of(problem.column_lower), doubles_of(problem.column_upper)
        for j in range(self.columns):
            self.cost[j] = cost[j] * self.unit[j] / self.cost_unit
            change = max(change, self.set_bounds(j, lower[j], upper[j]))
        lower, upper = doubles_of(problem.row_lower), doubles_of(problem.row_upper)
        for i in range(self.rows):
            self.cost[self.columns + i] = 0.0
            change = max(change, self.set_bounds(self.columns + i, -upper[i], -lower[i]))
        self.constant = problem.constant
        return change

    def magnify(
        self,
        costs: Floats,
        lower: Floats,
        upper: Floats,
        origin: Floats | None,
        values: cython.double,
        prices: cython.double,
    ) -> cython.int:
        """After `load_vectors`: see `Engine.magnify`."""
        cost, least, most = doubles_of(costs), doubles_of(lower), doubles_of(upper)
        self.zoom(values, prices)
        self.origin = origin
        for j in range(self.columns):
            self.cost[j] = cost[j] * self.unit[j] / self.cost_unit
            self.set_bounds(j, least[j], most[j])
        for j in range(self.columns, self.variables):
            self.cost[j] = -cost[j] * self.unit[j] / self.cost_unit
            self.set_bounds(j, -most[j], -least[j])
        if origin is not None:
            self.constant += float(costs[: self.columns] @ origin)
        return 0

    def zoom(self, values: cython.double, prices: cython.double) -> cython.void:
        """Change the units alone. The costs and bounds must be loaded next."""
        if values != self.value_zoom:
            for j in range(self.variables):
                self.unit[j] *= self.value_zoom / values
        self.cost_unit *= (self.value_zoom / values) * (self.price_zoom / prices)
        self.value_zoom, self.price_zoom = values, prices

    def units(self) -> tuple[Floats, Floats]:
        """By variable, what a value of 1 and a price of 1 are in the original problem."""
        unit = copy_doubles(self.unit, self.variables)
        return unit, self.cost_unit / unit

    def set_bounds(self, j: cython.int, lower: cython.double, upper: cython.double) -> cython.int:
        was_fixed: cython.bint = self.lower[j] == self.upper[j]
        lower, upper = lower / self.unit[j], upper / self.unit[j]
        moved: cython.bint = (lower != self.lower[j]) | (upper != self.upper[j])
        self.lower[j], self.upper[j] = lower, upper
        return FIXED_VARIABLES if was_fixed != (lower == upper) else VALUES if moved else COSTS

    def choose_units(self, of_values: cython.bint) -> cython.void:
        """Use the two powers of two that a scaler leaves open: of the objective, and of all z."""
        unit = self.choose_value_unit() if of_values else 1.0
        cost_unit = _unit(_typical_exponent(self.cost, self.cost, self.columns, False))
        self.cost_unit *= unit * cost_unit
        for j in range(self.variables):
            self.cost[j] /= cost_unit

    def choose_value_unit(self) -> cython.double:
        """The rows' bounds tell best how large z is, since a column's are often just generous."""
        lower, upper, columns = self.lower, self.upper, self.columns
        by_rows = _typical_exponent(lower + columns, upper + columns, self.rows, True)
        by_columns = _typical_exponent(lower, upper, columns, True)
        typical = min(by_rows, by_columns)
        if typical == INFINITY:
            typical = _typical_exponent(lower, upper, self.variables, False)
        elif by_rows < INFINITY:
            above = by_columns - COLUMN_LEAD - by_rows if by_columns < INFINITY else 0.0
            typical = by_rows + min(max(above, 0.0), TYPICAL_EXPONENT)
        unit = _unit(typical)
        for j in range(self.variables):
            self.unit[j] *= unit
            self.lower[j] /= unit
            self.upper[j] /= unit
        return unit


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _typical_exponent(
    lower: cython.p_double, upper: cython.p_double, size: cython.int, bounds: cython.bint
) -> cython.double:
    """The mean binary exponent of the nonzeros, or infinity. `bounds` leaves stand-ins out."""
    smallest: cython.double = INFINITY
    for k in range(size):
        smallest = min(smallest, fabs(lower[k]) or INFINITY, fabs(upper[k]) or INFINITY)
    far = stand_in(smallest) if bounds else INFINITY
    exponent: cython.int = 0
    total = 0.0
    count = 0
    for k in range(size):
        value = lower[k] if lower[k] > -far else 0.0
        if value == 0.0 and upper[k] < far:
            value = upper[k]
        if value != 0.0:
            frexp(value, cython.address(exponent))
            total += exponent
            count += 1
    return total / count if count else INFINITY


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _unit(exponent: cython.double) -> cython.double:
    if exponent == INFINITY:
        return 1.0
    return ldexp(1.0, cython.cast(cython.int, floor(exponent)) - TYPICAL_EXPONENT)
