"""Single passes over arrays. For a small model each costs less than one NumPy reduction."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.memory import (
    copy_doubles,
    doubles_of,
    flags_of,
    frozen,
    ints_of,
    new_doubles,
    new_ints,
)
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC

if TYPE_CHECKING:
    from pivotry.model.arrays import Flags, Floats, Ints

_Record = TypeVar("_Record")
NEW: Any = cython.declare(object, object.__new__)
SET_ATTRIBUTE: Any = cython.declare(object, object.__setattr__)
NDARRAY = cython.declare(object, np.ndarray)
DOUBLE = cython.declare(object, np.dtype(np.float64))


def assemble(cls: type[_Record], fields: dict[str, Any]) -> _Record:
    """An instance of a frozen class that takes over these attributes, with no constructor run.

    The constructors check and copy, which would slow a small re-solve by more than a third.
    """
    record: _Record = NEW(cls)
    SET_ATTRIBUTE(record, "__dict__", fields)
    return record


def first_not_finite(vector: Floats) -> int:
    """The place of the first NaN or infinity, or -1."""
    values = doubles_of(vector)
    for k in range(len(vector)):
        if not fabs(values[k]) < INFINITY:
            return k
    return -1


def copy_if_finite(data: Any, size: cython.Py_ssize_t) -> Floats | None:
    """A copy of a plain array of so many finite doubles, or None for anything else."""
    if type(data) is not NDARRAY or data.dtype is not DOUBLE or data.shape != (size,):
        return None
    if not data.flags.c_contiguous:
        return None
    values = doubles_of(data)
    for k in range(size):
        if not fabs(values[k]) < INFINITY:
            return None
    return copy_doubles(values, size)


def any_labelled(*data: Any) -> bool:
    """Whether some of these come from pandas. See `labels.py`."""
    for one in data:  # noqa: SIM110
        if hasattr(one, "iloc"):
            return True
    return False


def any_labelled_row(matrix: Any) -> bool:
    """Whether this is a list of rows, of which some come from pandas."""
    if not isinstance(matrix, (list, tuple)) or not matrix or isinstance(matrix[0], (float, int)):
        return False
    return any_labelled(*matrix)


def is_plain(array: Any, doubles: Floats, limit: cython.double, infinite: cython.double) -> bool:
    """Whether `array`, which has become `doubles`, holds only floats and integers below `limit`.

    None counts too, as do magnitudes from `infinite` on. Nothing plain was rounded.
    """
    flat = doubles.ravel()
    values = doubles_of(flat)
    for k in range(len(flat)):
        if limit <= fabs(values[k]) < infinite:
            return False
    dtype = array.dtype
    if dtype is DOUBLE:
        return True
    if dtype.kind != "O":
        return dtype.kind in "biuf" and dtype.itemsize <= 8
    for entry in array.ravel().tolist():
        if entry is not None and not isinstance(entry, (float, int)):
            return False
    return True


def round_to_infinity(vector: Floats, limit: cython.double, were: dict[float, int]) -> int:
    """Make magnitudes from `limit` on infinite, in place. Return the first NaN's place, or -1.

    `were` gets each finite value that was changed, with its first place.
    """
    values = doubles_of(vector)
    last = 0.0
    for k in range(len(vector)):
        if fabs(values[k]) >= limit:
            if values[k] != last and fabs(values[k]) < INFINITY:
                last = values[k]
                were.setdefault(last, k)
            values[k] = INFINITY if values[k] > 0.0 else -INFINITY
        elif values[k] != values[k]:
            return k
    return -1


def compress(table: Floats, nonzeros: cython.Py_ssize_t) -> tuple[Ints, Ints, Floats]:
    """The compressed columns of a table with this many nonzeros, which must fit in an int."""
    rows: cython.Py_ssize_t = table.shape[0]
    columns: cython.Py_ssize_t = table.shape[1]
    start_array = np.zeros(columns + 2, np.int32)
    index_array, value_array = new_ints(nonzeros), new_doubles(nonzeros)
    start, index, value = ints_of(start_array), ints_of(index_array), doubles_of(value_array)
    entries = doubles_of(table)
    # The table is read by rows, as it is stored. `start[j + 1]` is the cursor of column j.
    for i in range(rows):
        for j in range(columns):
            start[j + 2] += entries[i * columns + j] != 0.0
    for j in range(columns):
        start[j + 2] += start[j + 1]
    for i in range(rows):
        for j in range(columns):
            if entries[i * columns + j] != 0.0:
                index[start[j + 1]], value[start[j + 1]] = i, entries[i * columns + j]
                start[j + 1] += 1
    return start_array[: columns + 1], index_array, value_array


def stack(top: Any, bottom: Any) -> tuple[Ints, Ints, Floats]:
    """The compressed columns of one `ColumnMatrix` above another that is as wide."""
    size = len(top.value) + len(bottom.value)
    index_array, value_array = new_ints(size), new_doubles(size)
    index, value = ints_of(index_array), doubles_of(value_array)
    top_start, bottom_start = ints_of(top.start), ints_of(bottom.start)
    top_index, bottom_index = ints_of(top.index), ints_of(bottom.index)
    top_value, bottom_value = doubles_of(top.value), doubles_of(bottom.value)
    rows: cython.int = top.shape[0]
    columns: cython.int = top.shape[1]
    for j in range(columns):
        shift = bottom_start[j]
        for k in range(top_start[j], top_start[j + 1]):
            index[k + shift], value[k + shift] = top_index[k], top_value[k]
        shift = top_start[j + 1]
        for k in range(bottom_start[j], bottom_start[j + 1]):
            index[k + shift], value[k + shift] = bottom_index[k] + rows, bottom_value[k]
    return top.start + bottom.start, index_array, value_array


def product(matrix: Any, vector: Floats) -> Floats:
    """A `ColumnMatrix` times a vector with one entry for each column."""
    if len(vector) != matrix.shape[1]:
        raise ValueError("the vector does not fit the matrix")
    array = np.zeros(matrix.shape[0])
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    x, sums = doubles_of(vector), doubles_of(array)
    for j in range(len(vector)):
        for k in range(start[j], start[j + 1]):
            sums[index[k]] += value[k] * x[j]
    return array


def clip(vector: Floats, lower_bounds: Floats, upper_bounds: Floats) -> Floats:
    """A copy within the bounds, with no negative zeros. A NaN stays."""
    size = len(vector)
    if not size == len(lower_bounds) == len(upper_bounds):
        raise ValueError("the vector does not fit its bounds")
    array = new_doubles(size)
    x, lower, upper = doubles_of(vector), doubles_of(lower_bounds), doubles_of(upper_bounds)
    clipped = doubles_of(array)
    for k in range(size):
        clipped[k] = (lower[k] if x[k] < lower[k] else upper[k] if x[k] > upper[k] else x[k]) + 0.0
    return array


def extend(vector: Floats, tail: Any, count: cython.Py_ssize_t) -> Floats:
    """A read-only copy with `count` more entries, given as a vector or as one number for all."""
    size = len(vector)
    array = new_doubles(size + count)
    values = doubles_of(array)
    memcpy(values, doubles_of(vector), size * cython.sizeof(cython.double))
    if isinstance(tail, (float, int)):
        for k in range(count):
            values[size + k] = tail
    else:
        array[size:] = tail
    return frozen(array)


def extend_origin(origin: Ints | None, size: cython.int, count: cython.int) -> Ints:
    """The `size` entries of `origin`, or if it is None their own indices, and `count` times -1."""
    array = new_ints(size + count)
    new = ints_of(array)
    for k in range(size + count):
        new[k] = k if k < size else -1
    if origin is not None:
        memcpy(new, ints_of(origin), size * cython.sizeof(cython.int))
    return array


def append_column(matrix: Any, column: Floats) -> tuple[Ints, Ints, Floats]:
    """The read-only compressed columns of a `ColumnMatrix`, and then of a vector as high."""
    entries, rows = doubles_of(column), len(column)
    columns: cython.Py_ssize_t = matrix.shape[1]
    used: cython.Py_ssize_t = len(matrix.value)
    size: cython.Py_ssize_t = used
    for i in range(rows):
        size += entries[i] != 0.0
    start_array = new_ints(columns + 2)
    index_array, value_array = new_ints(size), new_doubles(size)
    start, index, value = ints_of(start_array), ints_of(index_array), doubles_of(value_array)
    memcpy(start, ints_of(matrix.start), (columns + 1) * cython.sizeof(cython.int))
    memcpy(index, ints_of(matrix.index), used * cython.sizeof(cython.int))
    memcpy(value, doubles_of(matrix.value), used * cython.sizeof(cython.double))
    for i in range(rows):
        if entries[i] != 0.0:
            index[used], value[used] = i, entries[i]
            used += 1
    start[columns + 1] = used
    return frozen(start_array), frozen(index_array), frozen(value_array)


def is_canonical(starts: Ints, indices: Ints, values: Floats, length: cython.Py_ssize_t) -> bool:
    """Whether compressed lines hold only nonzeros, at ascending places below `length`."""
    lines, size = len(starts) - 1, len(values)
    start, index, value = ints_of(starts), ints_of(indices), doubles_of(values)
    if lines < 0 or len(indices) != size or start[0] != 0 or start[lines] != size:
        return False
    for line in range(lines):
        if not start[line] <= start[line + 1] <= size:
            return False
        last: cython.Py_ssize_t = -1
        for k in range(start[line], start[line + 1]):
            if not last < index[k] < length or value[k] == 0.0:
                return False
            last = index[k]
    return True


def largest_magnitude(vector: Floats) -> float:
    values = doubles_of(vector)
    largest = 0.0
    for k in range(len(vector)):
        largest = max(largest, values[k], -values[k])
    return largest


def largest_finite(vector: Floats) -> float:
    values = doubles_of(vector)
    largest = 0.0
    for k in range(len(vector)):
        size = max(values[k], -values[k])
        largest = max(largest, size if size < INFINITY else 0.0)
    return largest


def settle_fixed(
    statuses: Flags, lower: Floats, upper: Floats, prices: Floats, maximize: cython.bint
) -> None:
    """Let each nonbasic fixed variable rest at the bound that its price points to."""
    status, price = flags_of(statuses), doubles_of(prices)
    least, most = doubles_of(lower), doubles_of(upper)
    for k in range(len(statuses)):
        if least[k] == most[k] and status[k] != BASIC:
            rises: cython.bint = price[k] > 0.0 if maximize else price[k] < 0.0
            status[k] = AT_UPPER if rises else AT_LOWER
