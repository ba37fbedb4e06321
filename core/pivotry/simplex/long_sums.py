"""A model's numbers in twice the working precision, as the decimals that they stand for.

In doubles, 0.1 + 0.2 - 0.3 is not zero, and a sum that is accurate enough would say so.
"""

from __future__ import annotations

from decimal import Context, Decimal
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fma, isfinite, isnan
from cython.cimports.pivotry.memory import Arena, doubles_of, ints_of
from cython.cimports.pivotry.model.decimals import remainder

from pivotry.model.arrays import Floats


class LongLines:
    """Sparse lines, from entries in any order. `numbers` has a row of highs and one of lows."""

    def __init__(self, count: cython.int, lines: Any, places: Any, numbers: Floats) -> None:
        size: cython.int = len(lines)
        self.arena, self.count = Arena(), count
        self.start: cython.p_int = self.arena.ints(count + 2)
        self.index: cython.p_int = self.arena.ints(size)
        self.high: cython.p_double = self.arena.doubles(size)
        self.low: cython.p_double = self.arena.doubles(size)
        lines, places = (
            np.ascontiguousarray(lines, np.int32),
            np.ascontiguousarray(places, np.int32),
        )
        numbers = np.ascontiguousarray(numbers)
        line, place, number = ints_of(lines), ints_of(places), doubles_of(numbers)
        low = number + size
        for k in range(size):
            self.start[line[k] + 2] += 1
        for k in range(count):
            self.start[k + 2] += self.start[k + 1]
        for k in range(size):
            entry = self.start[line[k] + 1]
            self.start[line[k] + 1] += 1
            self.index[entry], self.high[entry], self.low[entry] = place[k], number[k], low[k]


def long_numbers(values: Floats) -> Floats:
    """Two rows: the values, and how far the shortest decimal of each lies above it."""
    array = np.stack((values, np.zeros(len(values))))
    size: cython.Py_ssize_t = len(values)
    high = doubles_of(array)
    low = high + size
    context = Context(prec=20, traps=[])
    known: dict[float, float] = {}
    for k in range(size):
        value = high[k]
        low[k] = remainder(value) if isfinite(value) else 0.0
        if isnan(low[k]):
            if value not in known:
                known[value] = float(
                    context.subtract(Decimal(repr(value)), Decimal.from_float(value))
                )
            low[k] = known[value]
    return array


def long_products(left: Floats, right: Floats) -> Floats:
    """The products of two arrays like those of `long_numbers`."""
    left, right = np.ascontiguousarray(left), np.ascontiguousarray(right)
    array = np.zeros_like(left)
    size: cython.Py_ssize_t = left.shape[1]
    a, b, product = doubles_of(left), doubles_of(right), doubles_of(array)
    for k in range(size):
        product[k] = a[k] * b[k]
        product[size + k] = fma(a[k], b[k], -product[k]) + a[k] * b[size + k] + a[size + k] * b[k]
    return array
