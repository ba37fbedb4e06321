"""How far a solution or a ray is from what it claims, on the original model.

This shares no code with the solver. Each function maps its conditions to the worst violation, as
(amount, place), where places number the columns and then the rows. An amount is an error divided
by a size that follows the model's own units; docs/verdicts.md gives the reasons.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.memory import doubles_of, ints_of

from pivotry.model.arrays import Floats

# Rounding leaves an error in proportion to the terms of a sum, so a size is at least this share
# of them. With a tolerance of 1e-7, that allows ten digits.
TERM_SHARE = cython.declare(cython.double, 1e-3)
# A sum that is no more than this share of its terms is zero, as far as doubles can tell.
ROUNDING = cython.declare(cython.double, 1e-14)


@cython.final
@cython.cclass
class _Worst:
    amount: cython.double
    place: cython.Py_ssize_t

    def __cinit__(self) -> None:
        self.amount, self.place = 0.0, -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def see(
        self, error: cython.double, size: cython.double, place: cython.Py_ssize_t
    ) -> cython.void:
        # Written so that a NaN, or an overflowed size, is as bad as can be.
        if not (error <= self.amount * size and size < INFINITY):
            ratio = error / size
            self.amount, self.place = ratio if ratio < 1e300 and size < INFINITY else 1e300, place

    def pair(self) -> tuple[float, int]:
        return self.amount, self.place


@cython.final
@cython.cclass
class Measures:
    """A model's columns and rows side by side, as variables with bounds, in minimizing form."""

    model: object
    storage: object
    columns: cython.Py_ssize_t
    total: cython.Py_ssize_t
    sense: cython.double
    constant: cython.double
    start: cython.p_int
    index: cython.p_int
    entry: cython.p_double
    cost: cython.p_double
    lower: cython.p_double
    upper: cython.p_double
    # Each variable's value and dual price, with the sums of the magnitudes of their terms.
    value: cython.p_double
    value_terms: cython.p_double
    price: cython.p_double
    price_terms: cython.p_double
    largest: cython.p_double

    def __init__(self, model: Any) -> None:
        matrix = model.columns
        self.model = model
        self.columns, self.total = matrix.shape[1], sum(matrix.shape)
        self.constant = model.constant
        self.sense = -1.0 if model.maximize else 1.0
        self.start, self.index = ints_of(matrix.start), ints_of(matrix.index)
        self.entry, self.cost = doubles_of(matrix.value), doubles_of(model.costs)
        self.storage = storage = np.zeros(7 * self.total)
        self.lower = doubles_of(storage)
        self.upper, self.largest = self.lower + self.total, self.lower + 2 * self.total
        self.value, self.value_terms = self.lower + 3 * self.total, self.lower + 4 * self.total
        self.price, self.price_terms = self.lower + 5 * self.total, self.lower + 6 * self.total
        lower, upper = doubles_of(model.column_lower), doubles_of(model.column_upper)
        for j in range(self.columns):
            self.lower[j], self.upper[j] = lower[j], upper[j]
        lower, upper = doubles_of(model.row_lower), doubles_of(model.row_upper)
        for i in range(self.total - self.columns):
            self.lower[self.columns + i], self.upper[self.columns + i] = lower[i], upper[i]

    @cython.cfunc
    def set_values(self, x: Floats) -> cython.int:
        """Take the columns' values, and work out the rows' and each line's largest entry."""
        given, index, entry = doubles_of(x), self.index, self.entry
        activity, terms = self.value + self.columns, self.value_terms + self.columns
        row_largest = self.largest + self.columns
        for i in range(self.total - self.columns):
            activity[i] = terms[i] = 0.0
        for j in range(self.columns):
            value, largest = given[j], 0.0
            for k in range(self.start[j], self.start[j + 1]):
                activity[index[k]] += entry[k] * value
                terms[index[k]] += fabs(entry[k] * value)
                row_largest[index[k]] = max(row_largest[index[k]], fabs(entry[k]))
                largest = max(largest, fabs(entry[k]))
            self.value[j], self.value_terms[j], self.largest[j] = value, fabs(value), largest
        return 0

    @cython.cfunc
    def set_prices(self, y: Floats, sign: cython.double, weight: cython.double) -> cython.int:
        """Take the rows' prices, times `sign`. A column's is `weight` * cost - prices @ it."""
        given, index, entry = doubles_of(y), self.index, self.entry
        duals = self.price + self.columns
        for i in range(self.total - self.columns):
            duals[i], self.price_terms[self.columns + i] = sign * given[i], fabs(given[i])
        for j in range(self.columns):
            price = weight * self.cost[j]
            terms = fabs(price)
            for k in range(self.start[j], self.start[j + 1]):
                price -= duals[index[k]] * entry[k]
                terms += fabs(duals[index[k]] * entry[k])
            self.price[j], self.price_terms[j] = price, terms
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def size(
        self, k: cython.Py_ssize_t, is_sum: cython.bint, unit: cython.double, terms: cython.double
    ) -> cython.double:
        """1, or less where the model's numbers are small, or more where the terms are large."""
        largest = self.largest[k] if self.largest[k] > 0.0 else 1.0
        floor = unit * min(1.0, largest if is_sum else 1.0 / largest)
        return max(floor, TERM_SHARE * terms)

    def feasibility(self, x: Floats) -> dict[str, tuple[float, int]]:
        self.set_values(x)
        unit = _unit(self.lower, 2 * self.total)
        worst = _Worst()
        for k in range(self.total):
            error = max(self.lower[k] - self.value[k], self.value[k] - self.upper[k])
            worst.see(error, self.size(k, k >= self.columns, unit, self.value_terms[k]), k)
        return {"primal feasibility": worst.pair()}

    def optimality(
        self, x: Floats, duals: Floats, tolerance: cython.double
    ) -> dict[str, tuple[float, int]]:
        """A price may be nonzero only where its variable is at the bound that it presses on."""
        found = self.feasibility(x)
        self.set_prices(duals, self.sense, self.sense)
        bound_unit, cost_unit = _unit(self.lower, 2 * self.total), _unit(self.cost, self.columns)
        dual, gap = _Worst(), _Worst()
        difference, objective, terms = 0.0, 0.0, 0.0
        for k in range(self.total):
            price, is_row = self.price[k], k >= self.columns
            distance = self.value[k] - (self.lower[k] if price > 0.0 else self.upper[k])
            if fabs(distance) <= tolerance * self.size(k, is_row, bound_unit, self.value_terms[k]):
                difference += price * distance
                price = 0.0
            # The cost of an empty column is not a sum, and has no error to allow for.
            unit = cost_unit if is_row or self.largest[k] > 0.0 else 0.0
            dual.see(fabs(price), self.size(k, not is_row, unit, self.price_terms[k]), k)
            terms += self.price_terms[k] * fabs(self.value[k]) if not is_row else 0.0
            objective += self.cost[k] * self.value[k] if not is_row else 0.0
        gap.see(fabs(difference), max(cost_unit * bound_unit, fabs(objective), 1e-6 * terms), -1)
        return {**found, "dual feasibility": dual.pair(), "duality gap": gap.pair()}

    def objective(self) -> float:
        """After `optimality`: the objective at x, summed with Neumaier's compensation."""
        total: cython.double = self.constant
        lost = 0.0
        for j in range(self.columns):
            term = self.cost[j] * self.value[j]
            result = total + term
            lost += (
                (total - result) + term if fabs(total) >= fabs(term) else (term - result) + total
            )
            total = result
        return total + lost

    def reduced_costs(self) -> Floats:
        """After `optimality`: costs - duals @ matrix, with zeros where that is rounding error."""
        array = np.empty(self.columns)
        reduced = doubles_of(array)
        for j in range(self.columns):
            significant = fabs(self.price[j]) > ROUNDING * self.price_terms[j]
            reduced[j] = self.sense * self.price[j] if significant else 0.0
        return array

    def agreement(
        self, objective: cython.double, reduced_costs: Floats
    ) -> dict[str, tuple[float, int]]:
        """After `optimality`: whether the derived figures are those of x and the duals."""
        given, unit = doubles_of(reduced_costs), _unit(self.cost, self.columns)
        reduced, reported = _Worst(), _Worst()
        total: cython.double = self.objective()
        terms = fabs(self.constant)
        for j in range(self.columns):
            error = fabs(self.sense * given[j] - self.price[j])
            reduced.see(error, self.size(j, True, unit, self.price_terms[j]), j)
            terms += fabs(self.cost[j] * self.value[j])
        reported.see(fabs(objective - total), max(fabs(total), TERM_SHARE * terms), -1)
        return {"reported reduced costs": reduced.pair(), "reported objective": reported.pair()}

    def farkas(self, ray: Floats, margin: cython.double) -> dict[str, tuple[float, int]]:
        """Weighted by the ray, the rows sum to zero for any x, yet to more within the bounds."""
        self.set_prices(ray, 1.0, 0.0)
        direction, contradiction = _Worst(), _Worst()
        least, terms = 0.0, 0.0
        for k in range(self.total):
            price = self.price[k]
            bound = self.lower[k] if price > 0.0 else self.upper[k]
            if not (fabs(bound) < INFINITY and self.price_terms[k] < INFINITY):
                direction.see(fabs(price), self.price_terms[k], k)
            elif fabs(price) > ROUNDING * self.price_terms[k]:
                least += price * bound
                terms += self.price_terms[k] * fabs(bound)
        contradiction.see(margin * terms - least if terms else margin, terms or 1.0, -1)
        return {"ray direction": direction.pair(), "contradiction": contradiction.pair()}

    def improvement(self, ray: Floats, margin: cython.double) -> dict[str, tuple[float, int]]:
        """Along the ray no bound comes nearer, and the objective gets better."""
        self.set_values(ray)
        direction, improvement = _Worst(), _Worst()
        slope, terms = 0.0, 0.0
        for k in range(self.total):
            bound = self.upper[k] if self.value[k] > 0.0 else self.lower[k]
            if fabs(bound) < INFINITY or not self.value_terms[k] < INFINITY:
                direction.see(fabs(self.value[k]), self.value_terms[k], k)
        for j in range(self.columns):
            slope += self.sense * self.cost[j] * self.value[j]
            terms += fabs(self.cost[j] * self.value[j])
        improvement.see(margin * terms + slope if terms else margin, terms or 1.0, -1)
        return {"ray direction": direction.pair(), "improvement": improvement.pair()}


def first_crossed(lower_bounds: Floats, upper_bounds: Floats) -> int:
    """The first pair of bounds that no value fits, or -1."""
    lower, upper = doubles_of(lower_bounds), doubles_of(upper_bounds)
    for k in range(len(lower_bounds)):
        if lower[k] > upper[k] or lower[k] == INFINITY or upper[k] == -INFINITY:
            return k
    return -1


@cython.cfunc
@cython.exceptval(check=False)
def _unit(values: cython.p_double, count: cython.Py_ssize_t) -> cython.double:
    """1, or the largest finite magnitude if all are below that."""
    largest = 0.0
    for k in range(count):
        if 1.0 <= fabs(values[k]) < INFINITY:
            return 1.0
        if fabs(values[k]) < 1.0:
            largest = max(largest, fabs(values[k]))
    return largest or 1.0
