"""The model in rationals: minimize `costs @ z` with `[matrix, -I] @ z = 0` and z within bounds."""

import math
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from pivotry.exact.work import Work
from pivotry.model.arrays import Floats
from pivotry.model.model import Model

ZERO, ONE = mpq(0), mpq(1)

Line: TypeAlias = dict[int, mpq]
"""The nonzeros of a row or a column."""

_CHUNK = 4096


class Scaled(NamedTuple):
    """The vector `values / scale`, with a positive scale.

    The solution of a large system has one long denominator. Kept apart, it costs no gcds.
    """

    values: list[mpq]
    scale: mpq


class Program:
    """Variable j is column j, and variable n + i the activity of row i. A missing bound is None."""

    def __init__(self, model: Model, work: Work) -> None:
        self.work = work
        self.m, self.n = model.shape
        self.costs = decimals(-model.costs if model.maximize else model.costs, work)
        self.costs += [ZERO] * self.m
        self.lower = decimals(np.concatenate((model.column_lower, model.row_lower)), work)
        self.upper = decimals(np.concatenate((model.column_upper, model.row_upper)), work)
        matrix = model.columns
        index, value = matrix.index.tolist(), decimals(matrix.value, work)
        self.columns: list[Line] = []
        for start, end in pairwise(matrix.start.tolist()):
            work.spend(1 + 0.05 * (end - start))
            self.columns.append(dict(zip(index[start:end], value[start:end], strict=True)))
        self.columns += [{i: -ONE} for i in range(self.m)]


def subtract(vector: list[mpq], line: Line, multiple: mpq, work: Work) -> None:
    """`vector -= multiple * line`."""
    if multiple:
        work.operate(len(line), multiple)
        for i, entry in line.items():
            vector[i] -= entry * multiple


def less_product(value: mpq, line: Line, vector: list[mpq], work: Work) -> mpq:
    """`value - line @ vector`."""
    operand = value
    for i, entry in line.items():
        if factor := vector[i]:
            value -= entry * factor
            operand = factor
    work.operate(len(line), operand)
    return value


def decimals(numbers: Floats, work: Work) -> list[Any]:
    """The shortest decimal that gives each double, or None where that is infinite."""
    known: dict[float, mpq | None] = {math.inf: None, -math.inf: None, 0.0: ZERO}
    found: list[Any] = []
    for start in range(0, len(numbers), _CHUNK):
        chunk = numbers[start : start + _CHUNK].tolist()
        new = set(chunk).difference(known)
        work.spend(0.1 * len(chunk) + 1.5 * len(new))
        known.update(zip(new, map(mpq, map(repr, new)), strict=True))
        found += map(known.__getitem__, chunk)
    return found
