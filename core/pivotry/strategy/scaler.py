# cython: embedsignature=True, embedsignature.format=clinic
"""The strategy that chooses a multiplier for each row and each column."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, frexp
from cython.cimports.pivotry.memory import doubles_of, ints_of, new_doubles
from cython.cimports.pivotry.strategy.base import Strategy

from pivotry.errors import ModelError
from pivotry.model.arrays import Floats, as_floats
from pivotry.model.matrix import ColumnMatrix
from pivotry.strategy.base import overrides
from pivotry.strategy.registry import blame, fault

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from scipy.sparse import csc_array

# Below this a double has lost digits.
SMALLEST_NORMAL = cython.declare(cython.double, 2.2250738585072014e-308)


class Scaler(Strategy):
    """Chooses row and column multipliers. The engine checks, applies and undoes them.

    Override `factors` in Python, or `c_factors` in a compiled class.
    """

    kind: ClassVar[str] = "scaler"

    def factors(self, matrix: csc_array[np.float64]) -> tuple[ArrayLike, ArrayLike]:
        """Return `(rows, columns)`, so that `rows[i] * matrix[i, j] * columns[j]` is well scaled.

        The matrix is read-only, and may have empty rows and columns. Each factor must be finite
        and positive.
        """
        return _compiled_factors(self, ColumnMatrix.from_data(matrix))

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
            raise NotImplementedError("a scaler must define factors(self, matrix)")


def scale_factors(scaler: Scaler, matrix: Any) -> tuple[Floats, Floats]:
    """The checked row and column factors for a `ColumnMatrix`, in arrays that the caller owns."""
    try:
        if overrides(scaler, Scaler, "factors"):
            rows, columns = _as_pair(scaler, scaler.factors(matrix.to_scipy()), matrix.shape)
        else:
            rows, columns = _compiled_factors(scaler, matrix)
    except BaseException as error:
        blame(scaler, error)
        raise
    _check_positive(scaler, rows, "row")
    _check_positive(scaler, columns, "column")
    if not _in_range(matrix, doubles_of(rows), doubles_of(columns)):
        return np.ones(len(rows)), np.ones(len(columns))
    return rows, columns


def scaling_bits(array: Any) -> int:
    """How far some factors are from 1: the sum of the magnitudes of their binary exponents."""
    factors = doubles_of(array)
    exponent: cython.int = 0
    total: cython.longlong = 0
    for i in range(len(array)):
        frexp(factors[i], cython.address(exponent))
        total += max(exponent - 1, 1 - exponent)
    return total


@cython.cfunc
def _compiled_factors(scaler: Scaler, matrix: Any) -> tuple[Floats, Floats]:
    rows: cython.int = matrix.shape[0]
    columns: cython.int = matrix.shape[1]
    row_array, column_array = new_doubles(rows), new_doubles(columns)
    row_factors, column_factors = doubles_of(row_array), doubles_of(column_array)
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    with cython.nogil:
        for i in range(rows):
            row_factors[i] = 1.0
        for j in range(columns):
            column_factors[j] = 1.0
        scaler.c_factors(rows, columns, start, index, value, row_factors, column_factors)
    return row_array, column_array


@cython.cfunc
def _as_pair(scaler: Scaler, answer: Any, shape: Any) -> Any:
    try:
        rows, columns = answer
    except (TypeError, ValueError):
        message = f"must return (row factors, column factors), not this {type(answer).__name__}"
        raise fault(scaler, message) from None
    try:
        rows, columns = as_floats(rows, "row factors"), as_floats(columns, "column factors")
    except ModelError as error:
        raise fault(scaler, f"gave a bad answer: {error}") from None
    if rows.shape != shape[:1] or columns.shape != shape[1:]:
        raise fault(
            scaler,
            f"returned factors of shapes {rows.shape} and {columns.shape} "
            f"for a matrix of {shape[0]} rows and {shape[1]} columns",
        )
    return rows, columns


@cython.cfunc
def _check_positive(scaler: Scaler, array: Any, line: str) -> cython.int:
    factors = doubles_of(array)
    for i in range(len(array)):
        if not 0.0 < factors[i] < INFINITY:
            message = f"returned {factors[i]} for {line} {i}: a factor must be finite and positive"
            raise fault(scaler, message)
    return 0


@cython.cfunc
def _in_range(
    matrix: Any, row_factors: cython.p_double, column_factors: cython.p_double
) -> cython.bint:
    """Whether doubles can hold the factors and the scaled entries with all their digits."""
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    rows: cython.int = matrix.shape[0]
    columns: cython.int = matrix.shape[1]
    for i in range(rows):
        if row_factors[i] < SMALLEST_NORMAL:
            return False
    for j in range(columns):
        if column_factors[j] < SMALLEST_NORMAL:
            return False
        for k in range(start[j], start[j + 1]):
            size = fabs(value[k])
            scaled = size * row_factors[index[k]] * column_factors[j]
            if scaled == INFINITY or (scaled < SMALLEST_NORMAL and scaled < size):
                return False
    return True
