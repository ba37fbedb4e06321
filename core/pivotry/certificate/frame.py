"""The sizes against which the check measures errors. They come from the model alone.

No vector under test has a say in them, so none can buy itself an allowance. docs/verdicts.md
defines them.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, exp2, fabs, frexp
from cython.cimports.pivotry.memory import doubles_of, ints_of, new_doubles
from cython.cimports.pivotry.model.stand_ins import stand_in

# Large data cannot be met to an absolute 1e-7. Times that tolerance, these shares ask for twelve
# digits of the largest number and ten of a typical one.
LARGEST_SHARE = cython.declare(cython.double, 1e-5)
TYPICAL_SHARE = cython.declare(cython.double, 1e-3)


class Frame:
    """A model's columns and rows side by side, as variables with bounds."""

    def __init__(self, model: Any) -> None:
        matrix = model.columns
        self.model = model
        rows: cython.Py_ssize_t
        rows, self.columns = matrix.shape
        self.total = self.columns + rows
        self.sense = -1.0 if model.maximize else 1.0
        self.cost = doubles_of(model.costs)
        self.storage = new_doubles(3 * self.total)
        self.lower = doubles_of(self.storage)
        self.upper, self.largest = self.lower + self.total, self.lower + 2 * self.total
        by_row = self.largest + self.columns
        lower, upper = doubles_of(model.row_lower), doubles_of(model.row_upper)
        for i in range(rows):
            self.lower[self.columns + i], self.upper[self.columns + i] = lower[i], upper[i]
            by_row[i] = 0.0
        lower, upper = doubles_of(model.column_lower), doubles_of(model.column_upper)
        start, index, entry = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
        for j in range(self.columns):
            largest = 0.0
            for k in range(start[j], start[j + 1]):
                largest = max(largest, fabs(entry[k]))
                by_row[index[k]] = max(by_row[index[k]], fabs(entry[k]))
            self.lower[j], self.upper[j], self.largest[j] = lower[j], upper[j], largest
        self.objective_unit = 1.0
        self.measure_bounds()
        self.measure_costs()

    def measure_bounds(self) -> cython.void:
        bounds, count = self.lower, 2 * self.total
        smallest, largest = INFINITY, 0.0
        for k in range(count):
            size = fabs(bounds[k])
            smallest = min(smallest, size if size > 0.0 else INFINITY)
            largest = max(largest, size if size < INFINITY else 0.0)
        self.largest_bound = largest
        typical = 0.0
        if largest * LARGEST_SHARE > 1.0:
            far = stand_in(smallest)
            self.largest_bound, exponents, counted = 0.0, 0.0, 0.0
            for k in range(count):
                outward = -bounds[k] if k < self.total else bounds[k]
                if outward != 0.0 and -INFINITY < outward < far:
                    self.largest_bound = max(self.largest_bound, fabs(outward))
                    exponents, counted = exponents + _exponent(outward), counted + 1.0
            typical = exp2(exponents / counted)
        self.largest_bound = self.largest_bound or 1.0
        self.bound_unit = _unit(self.largest_bound, typical, largest or 1.0)
        self.objective_unit *= min(1.0, self.bound_unit)

    def measure_costs(self) -> cython.void:
        largest, typical = 0.0, 0.0
        for j in range(self.columns):
            largest = max(largest, fabs(self.cost[j]))
        if largest * LARGEST_SHARE > 1.0:
            exponents, counted = 0.0, 0.0
            for j in range(self.columns):
                if self.cost[j] != 0.0:
                    exponents, counted = exponents + _exponent(self.cost[j]), counted + 1.0
            typical = exp2(exponents / counted)
        self.largest_cost = largest or 1.0
        self.cost_unit = _unit(self.largest_cost, typical, self.largest_cost)
        self.objective_unit *= min(1.0, self.cost_unit)

    def value_size(self, k: cython.Py_ssize_t, bound: cython.double) -> cython.double:
        """For a variable's distance from this bound."""
        is_row: cython.bint = k >= self.columns
        unit = self.bound_unit
        if not is_row or bound != 0.0:
            # Large numbers elsewhere say nothing where the variable has a scale of its own.
            unit = min(unit, max(1.0, fabs(bound) if is_row else 0.0))
        size = unit * min(1.0, self.stretch(k, is_row))
        return max(size, LARGEST_SHARE * fabs(bound)) if fabs(bound) < INFINITY else size

    def price_size(self, k: cython.Py_ssize_t) -> cython.double:
        size = self.cost_unit * min(1.0, self.stretch(k, k < self.columns))
        if k >= self.columns:
            return size
        # The cost of an empty column is not a sum, and has no error to allow for.
        return max(size, LARGEST_SHARE * fabs(self.cost[k])) if self.largest[k] > 0.0 else 0.0

    def stretch(self, k: cython.Py_ssize_t, is_sum: cython.bint) -> cython.double:
        """A sum grows with its line's entries, and what those multiply shrinks with them."""
        largest = self.largest[k] or 1.0
        return largest if is_sum else 1.0 / largest


class Worst:
    def __cinit__(self) -> None:
        self.amount, self.place = 0.0, -1

    def see(
        self, error: cython.double, size: cython.double, place: cython.Py_ssize_t
    ) -> cython.void:
        # Written so that a NaN, or an overflowed size, is as bad as can be.
        if not (error <= self.amount * size and size < INFINITY):
            ratio = error / size
            self.amount, self.place = ratio if ratio < 1e300 and size < INFINITY else 1e300, place

    def pair(self) -> tuple[float, int]:
        return self.amount, self.place


@cython.cfunc
@cython.exceptval(check=False)
def _unit(largest: cython.double, typical: cython.double, top: cython.double) -> cython.double:
    """1, or less if no number is above `top`, or more if the numbers are large."""
    return max(min(1.0, top), min(LARGEST_SHARE * largest, TYPICAL_SHARE * typical))


@cython.cfunc
@cython.exceptval(check=False)
def _exponent(value: cython.double) -> cython.double:
    exponent: cython.int = 0
    frexp(value, cython.address(exponent))
    return exponent - 0.5
