"""The kernel of the built-in scalers: divide each row by a statistic of its magnitudes, then each
column. Empty rows and columns keep the factor 1.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import exp, fabs, log
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.scaler import Scaler

# An entry within ENTRY_RANGE of 1 times two factors within FACTOR_RANGE of 1 is a normal double.
# A matrix with entries beyond that is left unscaled.
ENTRY_RANGE = cython.declare(cython.double, 2.0**500)
FACTOR_RANGE = cython.declare(cython.double, 2.0**240)

# For rounding to a power of two: the midpoint of two in ratio, and the exponent of a double.
ROOT_TWO = cython.declare(cython.double, 1.4142135623730951)
EXPONENT_BITS = cython.declare(cython.ulonglong, 0x7FF0000000000000)


@cython.final
@cython.cclass
class _Sweeps:
    """A matrix, its factors so far, and the passes that improve them."""

    arena: Arena
    rows: cython.int
    columns: cython.int
    start: cython.p_int
    index: cython.p_int
    value: cython.p_double
    row_factors: cython.p_double
    column_factors: cython.p_double
    row_count: cython.p_int
    row_work: cython.p_double

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_rows(self) -> cython.bint:
        """Count each row's entries, and say whether all are in range."""
        index, value, row_count = self.index, self.value, self.row_count
        largest, smallest = ENTRY_RANGE, 1.0 / ENTRY_RANGE
        for k in range(self.start[self.columns]):
            row_count[index[k]] += 1
            if not smallest <= fabs(value[k]) <= largest:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def geometric(self, passes: cython.int) -> cython.int:
        """From unit factors. In logarithms a pass only adds, and needs just each line's sum."""
        start, index, work = self.start, self.index, self.row_work
        row_sum, column_sum = self.arena.doubles(self.rows), self.arena.doubles(self.columns)
        self.sum_logarithms(row_sum, column_sum)
        row_log, column_log = self.row_factors, self.column_factors
        memcpy(work, row_sum, self.rows * cython.sizeof(cython.double))
        for sweep in range(passes):
            for i in range(self.rows):
                row_log[i] = -work[i] / max(self.row_count[i], 1)
                work[i] = row_sum[i]
            for j in range(self.columns):
                first, end = start[j], start[j + 1]
                total = column_sum[j]
                for k in range(first, end):
                    total += row_log[index[k]]
                total = -total / max(end - first, 1)
                column_log[j] = total
                if sweep + 1 < passes:
                    for k in range(first, end):
                        work[index[k]] += total
        for i in range(self.rows):
            self.row_factors[i] = _clamp(exp(row_log[i]))
        for j in range(self.columns):
            self.column_factors[j] = _clamp(exp(column_log[j]))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sum_logarithms(self, row_sum: cython.p_double, column_sum: cython.p_double) -> cython.void:
        """Keep running products, and take a logarithm only when one is about to leave the range."""
        start, index, value, row_product = self.start, self.index, self.value, self.row_work
        largest, smallest = ENTRY_RANGE, 1.0 / ENTRY_RANGE
        for i in range(self.rows):
            row_product[i] = 1.0
        for j in range(self.columns):
            product = 1.0
            for k in range(start[j], start[j + 1]):
                i, size = index[k], fabs(value[k])
                product *= size
                if not smallest < product < largest:
                    column_sum[j] += log(product)
                    product = 1.0
                row_product[i] *= size
                if not smallest < row_product[i] < largest:
                    row_sum[i] += log(row_product[i])
                    row_product[i] = 1.0
            column_sum[j] += log(product)
        for i in range(self.rows):
            row_sum[i] += log(row_product[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def arithmetic(self) -> cython.void:
        start, index, value, row_sum = self.start, self.index, self.value, self.row_work
        row_factors = self.row_factors
        memset(row_sum, 0, self.rows * cython.sizeof(cython.double))
        for j in range(self.columns):
            factor = self.column_factors[j]
            for k in range(start[j], start[j + 1]):
                row_sum[index[k]] += fabs(value[k]) * factor
        for i in range(self.rows):
            row_factors[i] = _quotient(self.row_count[i], row_sum[i])
        for j in range(self.columns):
            total = 0.0
            for k in range(start[j], start[j + 1]):
                total += fabs(value[k]) * row_factors[index[k]]
            self.column_factors[j] = _quotient(start[j + 1] - start[j], total)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def largest(self) -> cython.void:
        start, index, value, row_max = self.start, self.index, self.value, self.row_work
        row_factors = self.row_factors
        memset(row_max, 0, self.rows * cython.sizeof(cython.double))
        for j in range(self.columns):
            factor = self.column_factors[j]
            for k in range(start[j], start[j + 1]):
                row_max[index[k]] = _larger(row_max[index[k]], fabs(value[k]) * factor)
        for i in range(self.rows):
            row_factors[i] = _quotient(1.0, row_max[i])
        for j in range(self.columns):
            size = 0.0
            for k in range(start[j], start[j + 1]):
                size = _larger(size, fabs(value[k]) * row_factors[index[k]])
            self.column_factors[j] = _quotient(1.0, size)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _larger(a: cython.double, b: cython.double) -> cython.double:
    return a if a > b else b


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _clamp(factor: cython.double) -> cython.double:
    return min(_larger(factor, 1.0 / FACTOR_RANGE), FACTOR_RANGE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _quotient(count: cython.double, total: cython.double) -> cython.double:
    return _clamp(count / total) if total > 0.0 else 1.0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _round_to_powers_of_two(factors: cython.p_double, count: cython.int) -> cython.void:
    """The nearest in ratio: multiply by the root of two, then drop the mantissa."""
    bits: cython.ulonglong = 0
    for i in range(count):
        raised: cython.double = factors[i] * ROOT_TWO
        memcpy(cython.address(bits), cython.address(raised), cython.sizeof(cython.double))
        bits &= EXPONENT_BITS
        memcpy(factors + i, cython.address(bits), cython.sizeof(cython.double))


@cython.cclass
class Equilibration(Scaler):
    """Runs the passes that `passes_by_statistic` asks for."""

    interface = INTERFACE_VERSION

    def passes_by_statistic(self) -> dict[str, int]:
        """How many passes of "geometric", "arithmetic" and "max" to make, in that order."""
        return {}

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_factors(
        self,
        rows: cython.int,
        columns: cython.int,
        start: cython.p_int,
        index: cython.p_int,
        value: cython.p_double,
        row_factors: cython.p_double,
        column_factors: cython.p_double,
    ) -> cython.int:
        with cython.gil:
            return self.equilibrate(rows, columns, start, index, value, row_factors, column_factors)

    @cython.cfunc
    def equilibrate(
        self,
        rows: cython.int,
        columns: cython.int,
        start: cython.p_int,
        index: cython.p_int,
        value: cython.p_double,
        row_factors: cython.p_double,
        column_factors: cython.p_double,
    ) -> cython.int:
        passes: Any = self.passes_by_statistic()
        if not passes:
            return 0
        geometric: cython.int = passes.get("geometric", 0)
        arithmetic: cython.int = passes.get("arithmetic", 0)
        largest: cython.int = passes.get("max", 0)
        power_of_two: cython.bint = self.options.get("power_of_two", False)

        sweeps: _Sweeps = _Sweeps.__new__(_Sweeps)
        sweeps.arena = Arena()
        sweeps.rows, sweeps.columns = rows, columns
        sweeps.start, sweeps.index, sweeps.value = start, index, value
        sweeps.row_factors, sweeps.column_factors = row_factors, column_factors
        sweeps.row_count, sweeps.row_work = sweeps.arena.ints(rows), sweeps.arena.doubles(rows)
        with cython.nogil:
            if sweeps.count_rows():
                if geometric > 0:
                    sweeps.geometric(geometric)
                for _ in range(arithmetic):
                    sweeps.arithmetic()
                for _ in range(largest):
                    sweeps.largest()
                if power_of_two:
                    _round_to_powers_of_two(row_factors, rows)
                    _round_to_powers_of_two(column_factors, columns)
        return 0
