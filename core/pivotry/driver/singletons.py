"""A proof of infeasibility that needs no iteration: rows with one entry act as bounds."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.memory import doubles_of, ints_of

from pivotry.model.arrays import Floats

# Bounds that cross by fewer tolerances than this are left to the simplex method to judge.
CLEAR_GAP = cython.declare(cython.double, 1e3)


def singleton_ray(problem: Any, tolerance: cython.double) -> Floats | None:
    """A Farkas ray, if such rows and its own bounds leave some column no value, or if the bounds of
    an empty row exclude zero.
    """
    matrix = problem.matrix
    rows: cython.int = matrix.shape[0]
    columns: cython.int = matrix.shape[1]
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    count_array = np.zeros(rows, np.int32)
    count = ints_of(count_array)
    for k in range(start[columns]):
        count[index[k]] += 1
    row_lower, row_upper = doubles_of(problem.row_lower), doubles_of(problem.row_upper)
    for i in range(rows):
        if count[i] == 0 and max(row_lower[i], -row_upper[i]) > CLEAR_GAP * tolerance:
            ray = np.zeros(rows)
            ray[i] = 1.0 if row_lower[i] > 0.0 else -1.0
            return ray
    column_lower, column_upper = doubles_of(problem.column_lower), doubles_of(problem.column_upper)
    for j in range(columns):
        lower, upper = column_lower[j], column_upper[j]
        raising: cython.int = -1
        lowering: cython.int = -1
        smallest = 1.0
        for k in range(start[j], start[j + 1]):
            if count[index[k]] == 1:
                first, second = row_lower[index[k]] / value[k], row_upper[index[k]] / value[k]
                smallest = min(smallest, fabs(value[k]))
                if min(first, second) > lower:
                    lower, raising = min(first, second), k
                if max(first, second) < upper:
                    upper, lowering = max(first, second), k
        if (lower - upper) * smallest > CLEAR_GAP * tolerance * max(1.0, fabs(lower), fabs(upper)):
            ray = np.zeros(rows)
            if raising >= 0:
                ray[index[raising]] = smallest / value[raising]
            if lowering >= 0:
                ray[index[lowering]] = -smallest / value[lowering]
            return ray
    return None
