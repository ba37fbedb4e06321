"""Vectors of rationals: their products with sparse lines, and their ways from and to doubles."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.pivotry.exact.meter import Meter
from cython.cimports.pivotry.memory import doubles_of, ints_of
from gmpy2 import mpq

from pivotry.model.arrays import Floats, frozen
from pivotry.model.exact import coprime_fraction
from pivotry.model.matrix import ColumnMatrix

ZERO, ONE = mpq(0), mpq(1)

Line = dict[int, Any]
"""The nonzeros of a row or a column. Cython does not see through this name to the dict."""


class Scaled(NamedTuple):
    """The vector `values / scale`, with a positive scale.

    The solution of a large system has one long denominator. Kept apart, it costs no gcds.
    """

    values: list[mpq]
    scale: mpq


def bits_of(number: Any) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()  # type: ignore[no-any-return]


def subtract(vector: list[mpq], line: dict[int, mpq], multiple: mpq, meter: Meter) -> cython.int:
    """`vector -= multiple * line`."""
    if multiple:
        meter.operate(len(line), multiple)
        i: cython.Py_ssize_t
        for i, entry in line.items():
            vector[i] -= entry * multiple
    return 0


def less_product(value: mpq, line: dict[int, mpq], vector: list[mpq], meter: Meter) -> mpq:
    """`value - line @ vector`."""
    i: cython.Py_ssize_t
    count: cython.int = 1
    operand = value
    for i, entry in line.items():
        if (factor := vector[i]) is not ZERO and factor:
            value -= entry * factor
            operand, count = factor, count + 1
    meter.operate(count + len(line) // 16, operand)
    return value


def multiply(vector: list[mpq], factor: mpq, meter: Meter) -> list[mpq]:
    if factor == ONE:
        return vector
    meter.spend(0.03 * len(vector))
    products = vector.copy()
    for k, value in enumerate(vector):
        if value:
            products[k] = value * factor
            meter.operate(1, products[k])
    return products


def decimals(numbers: Floats, meter: Meter) -> list[Any]:
    """The shortest decimal that gives each double, or None where that is infinite."""
    known: dict[object, Any] = {math.inf: None, -math.inf: None, 0.0: ZERO}
    found = []
    numbers = np.ascontiguousarray(numbers)
    source = doubles_of(numbers)
    for k in range(cython.cast(cython.Py_ssize_t, len(numbers))):
        meter.spend(0.05)
        if not k or source[k] != source[k - 1]:
            number: object = source[k]
            if (value := known.get(number, known)) is known:
                meter.spend(0.7)
                value = known[number] = mpq(repr(number))
        found.append(value)
    return found


def decimal_columns(matrix: ColumnMatrix, meter: Meter) -> list[Line]:
    start, index = ints_of(matrix.start), ints_of(matrix.index)
    values: list[mpq] = decimals(matrix.value, meter)
    rows = list(range(matrix.shape[0]))
    columns = []
    for j in range(cython.cast(cython.int, matrix.shape[1])):
        meter.spend(0.3 + 0.05 * (start[j + 1] - start[j]))
        columns.append({rows[index[k]]: values[k] for k in range(start[j], start[j + 1])})
    return columns


def to_fractions(vector: Scaled, meter: Meter) -> tuple[Fraction, ...]:
    fractions = [coprime_fraction(0, 1)] * len(vector.values)
    for k, value in enumerate(multiply(vector.values, 1 / vector.scale, meter)):
        if value:
            meter.operate(2, value)
            fractions[k] = coprime_fraction(value.numerator, value.denominator)
    return tuple(fractions)


def to_doubles(vector: Scaled, meter: Meter) -> Floats:
    """The nearest doubles. Python rounds a quotient of integers correctly, and needs no gcd."""
    values: list[mpq] = vector.values
    doubles = np.zeros(len(values))
    target = doubles_of(doubles)
    above, below = int(vector.scale.numerator), int(vector.scale.denominator)
    cost: cython.double = 0.6 + 1e-3 * above.bit_length()
    for k, value in enumerate(values):
        if value:
            meter.spend(cost)
            try:
                target[k] = int(value.numerator) * below / (int(value.denominator) * above)
            except OverflowError:
                target[k] = math.inf if value > 0 else -math.inf
    return frozen(doubles)
