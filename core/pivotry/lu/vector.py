"""A vector that knows where its nonzeros are."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.buffer import PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.lu.growth import with_headroom
from cython.cimports.pivotry.lu.tolerances import cancellation
from cython.cimports.pivotry.memory import Arena, doubles_of

from pivotry.model.arrays import Floats

# The weight of the latest result in a running density.
RECENCY = cython.declare(cython.double, 0.1)
# The length that lines are taken to have before any solve: typical of sparse factors.
FIRST_LENGTH = cython.declare(cython.double, 3.0)
# Clearing one listed entry costs about as much as clearing this many in a row.
CLEAR_RATIO = cython.declare(cython.int, 8)

# An updater in Python passes several vectors an iteration, so NumPy's names are looked up once.
_EMPTY: Any = cython.declare(object, np.empty)
_ARRAY = cython.declare(object, np.ndarray)
_DOUBLE = cython.declare(object, np.dtype(np.float64))


class SparseVector:
    """Dense values with a list of their nonzeros, and the work arrays of a triangular solve.

    The history of a vector's solves chooses the kernel of the next, so keep one for each purpose.
    """

    def __init__(self, size: cython.int) -> None:
        self.arena = Arena()
        self.size = size
        self.room = 0
        self.count = 0
        self.tiny = cancellation()
        self.index: cython.p_int = cython.NULL
        self.value: cython.p_double = cython.NULL
        self.marks: cython.p_ulonglong = cython.NULL
        self.marked_words: cython.p_ulonglong = cython.NULL
        self.density: list[float] = [0.0, 0.0, 0.0, 0.0]
        self.line_length: list[float] = [FIRST_LENGTH, FIRST_LENGTH, FIRST_LENGTH, FIRST_LENGTH]
        self.reserve(size + 1)

    def reserve(self, room: cython.int) -> cython.int:
        """Make room for positions below `room`. This may move `index` and `value`."""
        if room <= self.room:
            return 0
        room = with_headroom(room)
        # One spare place, since branch-free loops store an index before they decide to keep it.
        self.index = self.arena.resize_ints(self.index, room + 1)
        self.value = self.arena.resize_doubles(self.value, room)
        memset(self.value + self.room, 0, (room - self.room) * cython.sizeof(cython.double))
        words = room // 64 + 1
        marks = self.arena.allocate(cython.sizeof(cython.ulonglong) * (words + words // 64 + 1))
        self.arena.release(self.marks)
        self.marks = cython.cast(cython.p_ulonglong, marks)
        self.marked_words = self.marks + words
        self.room = room
        return 0

    def clear(self) -> cython.void:
        index, value = self.index, self.value
        if self.count < 0 or self.count > self.size // CLEAR_RATIO:
            memset(value, 0, self.size * cython.sizeof(cython.double))
        else:
            for k in range(self.count):
                value[index[k]] = 0.0
        self.count = 0

    def set_unit(self, position: cython.int) -> cython.void:
        self.clear()
        self.value[position] = 1.0
        self.index[0] = position
        self.count = 1

    def copy_from(self, other: SparseVector) -> cython.void:
        self.clear()
        index, value, source = other.index, self.value, other.value
        for k in range(other.count):
            value[index[k]] = source[index[k]]
        memcpy(self.index, index, other.count * cython.sizeof(cython.int))
        self.count = other.count

    def record_density(self, stage: cython.int, size: cython.int) -> cython.void:
        density = self.count / cython.cast(cython.double, size)
        self.density[stage] += RECENCY * (density - self.density[stage])

    def reindex(self) -> cython.void:
        """List the nonzeros afresh, after `value` was written directly."""
        index, value = self.index, self.value
        count: cython.int = 0
        for i in range(self.size):
            index[count] = i
            count += value[i] != 0.0
        self.count = count

    def squared_norm(self) -> cython.double:
        index, value = self.index, self.value
        even = 0.0
        odd = 0.0
        for k in range(1, self.count, 2):
            even += value[index[k - 1]] * value[index[k - 1]]
            odd += value[index[k]] * value[index[k]]
        if self.count & 1:
            even += value[index[self.count - 1]] * value[index[self.count - 1]]
        return even + odd

    def to_array(self) -> Floats:
        array: Floats = _EMPTY(self.size)
        view = cython.declare(cython.Py_buffer)
        PyObject_GetBuffer(array, cython.address(view), PyBUF_STRIDES)
        memcpy(view.buf, self.value, view.len)
        PyBuffer_Release(cython.address(view))
        return array

    def from_array(self, array: Any) -> cython.int:
        if not _copy_if_plain(array, self.value, self.size):
            dense = np.asarray(array, np.float64, order="C")
            if dense.shape != (self.size,):
                raise ValueError(f"expected a vector of shape ({self.size},), got {dense.shape}")
            memcpy(self.value, doubles_of(dense), self.size * cython.sizeof(cython.double))
        self.count = _list_nonzeros(self.value, self.size, self.index)
        return 0


@cython.cfunc
def _copy_if_plain(array: Any, target: cython.p_double, size: cython.int) -> cython.bint:
    """Copy a contiguous array of `size` doubles, without the cost of a conversion."""
    if type(array) is not _ARRAY or array.dtype is not _DOUBLE:
        return False
    view = cython.declare(cython.Py_buffer)
    PyObject_GetBuffer(array, cython.address(view), PyBUF_STRIDES)
    item: cython.Py_ssize_t = cython.sizeof(cython.double)
    plain: cython.bint = view.ndim == 1 and view.shape[0] == size and view.strides[0] == item
    if plain:
        memcpy(target, view.buf, size * item)
    PyBuffer_Release(cython.address(view))
    return plain


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _list_nonzeros(value: cython.p_double, size: cython.int, index: cython.p_int) -> cython.int:
    """As `reindex`, but quick over stretches of zeros."""
    count: cython.int = 0
    first: cython.int = 0
    while first + 8 <= size:
        bits = cython.cast(cython.p_ulonglong, value + first)
        if bits[0] | bits[1] | bits[2] | bits[3] | bits[4] | bits[5] | bits[6] | bits[7]:
            for k in range(8):
                index[count] = first + k
                count += value[first + k] != 0.0
        first += 8
    for i in range(first, size):
        index[count] = i
        count += value[i] != 0.0
    return count
