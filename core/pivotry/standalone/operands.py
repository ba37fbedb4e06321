"""A caller's right-hand sides and columns, checked, and not copied if they are in a usual form."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import isfinite
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import doubles_of, ints_of

from pivotry.errors import ModelError
from pivotry.model.arrays import as_floats
from pivotry.model.matrix import ColumnMatrix

_ARRAY = cython.declare(object, np.ndarray)
_DOUBLE = cython.declare(object, np.dtype(np.float64))
_INT = cython.declare(object, np.dtype(np.int32))


def as_dense(data: Any, what: str) -> Any:
    """A contiguous array of doubles, which may be `data` itself."""
    if type(data) is _ARRAY and data.dtype is _DOUBLE and data.flags.carray:
        return data
    return as_floats(data.toarray() if hasattr(data, "toarray") else data, what)


def read_column(column: Any, vector: SparseVector) -> cython.int:
    """Set a vector to a dense or sparse column. Its index lists just the nonzeros, ascending."""
    vector.clear()
    size = vector.size
    sparse = type(column) is not _ARRAY and hasattr(column, "tocsc")
    if not sparse:
        column = as_dense(column, "column")
    shape = column.shape
    if shape != (size,) and shape != (size, 1) and shape != (1, size):
        raise ModelError(f"column has shape {shape}, but {size} values are expected")
    if not sparse:
        values = doubles_of(column)
        for i in range(size):
            if values[i] != 0.0:
                _append(vector, i, values[i])
    elif not _read_canonical(column, shape, vector):
        vector.clear()
        matrix = ColumnMatrix.from_data(column.reshape((size, 1)), "column")
        _read_entries(matrix.index, matrix.value, vector)
    return 0


@cython.cfunc
def _read_canonical(column: Any, shape: Any, vector: SparseVector) -> cython.bint:
    """Whether the column's own arrays would do, without SciPy's costly conversions."""
    layout = column.format
    upright: cython.bint = len(shape) == 2 and shape[1] == 1
    if layout == "coo":
        index = column.row if upright else column.col
    elif layout == ("csc" if upright else "csr"):
        index = column.indices
        if column.indptr[1] != len(index):
            return False
    else:
        return False
    if index.dtype is not _INT:
        # Clipped, so that an index out of range does not wrap into it.
        index = np.minimum(index.astype(np.uint64), vector.size).astype(_INT)
    try:
        return _read_entries(index, as_dense(column.data, "column"), vector)
    except ValueError:
        return False


@cython.cfunc
def _read_entries(rows: Any, entries: Any, vector: SparseVector) -> cython.bint:
    index, value = ints_of(rows), doubles_of(entries)
    count: cython.Py_ssize_t = len(rows)
    if count != len(entries):
        return False
    last: cython.int = -1
    for k in range(count):
        if not last < index[k] < vector.size:
            return False
        last = index[k]
        if value[k] != 0.0:
            _append(vector, last, value[k])
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _append(vector: SparseVector, row: cython.int, value: cython.double) -> cython.int:
    if not isfinite(value):
        raise ModelError(f"column[{row}] is {value}")
    vector.index[vector.count] = row
    vector.value[row] = value
    vector.count += 1
    return 0
