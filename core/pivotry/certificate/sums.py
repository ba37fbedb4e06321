"""Products with the matrix in twice the working precision, each with a bound on its error.

The rounding error of each product and each addition is itself a double, which is found exactly and
added up apart: Dot2 of Ogita, Rump and Oishi, "Accurate sum and dot product" (2005). Only that
second sum rounds, and a running bound on its error is kept. So large terms that cancel hide
nothing, and a sum that had no rounding at all has an error of zero.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import fabs, fma
from cython.cimports.pivotry.memory import doubles_of, ints_of, new_doubles

# Twice the largest relative error of one operation, which leaves room for the bound's own rounding.
EPSILON = cython.declare(cython.double, 2.0**-52)
# The rounding error of a product below this may underflow.
TINY = cython.declare(cython.double, 1e-290)
# A price that keeps this share of its terms is accurate enough when summed in plain doubles.
PLAIN_SHARE = cython.declare(cython.double, 1e-3)


class Sums:
    """One sum for each variable: the columns, and then the rows.

    A vector may come with `remainders`, which are added to it without rounding.
    """

    def __init__(self, rows: cython.Py_ssize_t, columns: cython.Py_ssize_t) -> None:
        self.columns, self.total = columns, rows + columns
        self.storage = new_doubles(4 * self.total)
        self.high = doubles_of(self.storage)
        self.low = self.high + self.total
        self.terms = self.low + self.total
        self.error = self.terms + self.total

    @property
    def table(self) -> Any:
        """`high`, `low`, `terms` and `error`, as the rows of one array."""
        return self.storage.reshape(4, self.total)

    def set_values(self, matrix: Any, x: Any, remainders: Any = None) -> None:
        """x, and then `matrix @ x`."""
        start, index, entry = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
        given = doubles_of(x)
        rest: cython.p_double = cython.NULL if remainders is None else doubles_of(remainders)
        for i in range(self.columns, self.total):
            self.begin(i, 0.0, 0.0)
        for j in range(self.columns):
            high, low = given[j], 0.0 if rest == cython.NULL else rest[j]
            self.begin(j, high, low)
            if high != 0.0 or low != 0.0:
                self.end(j)
                for k in range(start[j], start[j + 1]):
                    self.add(self.columns + index[k], entry[k], high, low)
        for i in range(self.columns, self.total):
            self.end(i)

    def set_prices(
        self, matrix: Any, costs: Any, duals: Any, remainders: Any = None, sense: float = 1.0
    ) -> None:
        """`costs - duals @ matrix`, and then the duals, all times `sense`. None costs nothing."""
        start, index, entry = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
        given = doubles_of(duals)
        cost: cython.p_double = cython.NULL if costs is None else doubles_of(costs)
        rest: cython.p_double = cython.NULL if remainders is None else doubles_of(remainders)
        for i in range(self.total - self.columns):
            low = 0.0 if rest == cython.NULL else sense * rest[i]
            self.begin(self.columns + i, sense * given[i], low)
            self.end(self.columns + i)
        y, y_low = self.high + self.columns, self.low + self.columns
        for j in range(self.columns):
            price = 0.0 if cost == cython.NULL else sense * cost[j]
            self.begin(j, price, 0.0)
            terms, weights = fabs(price), 0.0
            for k in range(start[j], start[j + 1]):
                price -= entry[k] * y[index[k]]
                terms += fabs(entry[k] * y[index[k]])
                weights += fabs(y[index[k]])
            if weights == 0.0:
                continue
            if fabs(price) > PLAIN_SHARE * terms + TINY:
                self.high[j], self.terms[j] = price, terms
                self.error[j] = EPSILON * (start[j + 1] - start[j] + 1) * terms
                continue
            for k in range(start[j], start[j + 1]):
                if y[index[k]] != 0.0:
                    self.add(j, -entry[k], y[index[k]], y_low[index[k]])
            self.end(j)

    def begin(self, k: cython.Py_ssize_t, high: cython.double, low: cython.double) -> cython.void:
        self.high[k], self.low[k], self.terms[k], self.error[k] = high, low, fabs(high), 0.0

    def add(
        self, k: cython.Py_ssize_t, factor: cython.double, high: cython.double, low: cython.double
    ) -> cython.void:
        """Add `factor * (high + low)`."""
        before, product, small = self.high[k], factor * high, factor * low
        total = before + product
        lost_in_product, lost_in_sum = fma(factor, high, -product), _lost(before, product, total)
        self.high[k] = total
        self.low[k] += (lost_in_product + lost_in_sum) + small
        self.terms[k] += fabs(product)
        rounded = fabs(self.low[k]) + fabs(lost_in_product) + fabs(lost_in_sum) + fabs(small)
        self.error[k] += 2.0 * EPSILON * rounded + (TINY if fabs(product) < TINY else 0.0)

    def end(self, k: cython.Py_ssize_t) -> cython.void:
        """Make `high` the double nearest to the sum."""
        high, low = self.high[k], self.low[k]
        self.high[k], self.low[k] = high + low, _lost(high, low, high + low)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _lost(first: cython.double, second: cython.double, total: cython.double) -> cython.double:
    """What rounding took from `total`, the sum of the two: Knuth's TwoSum."""
    part = total - first
    return (first - (total - part)) + (second - part)
