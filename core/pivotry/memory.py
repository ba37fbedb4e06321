"""Raw storage for compiled code, and the bridges between it and NumPy.

NumPy's C interface is used here and in no .pxd, so that a plugin builds without its headers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

import cython
import numpy as np
from cython.cimports.cpython.buffer import PyBuffer_FillInfo
from cython.cimports.libc.stdlib import calloc, free, malloc, realloc
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.numpy import (
    NPY_ARRAY_WRITEABLE,
    NPY_FLOAT64,
    NPY_INT8,
    NPY_INT32,
    PyArray_CLEARFLAGS,
    PyArray_DATA,
    PyArray_DESCR,
    PyArray_EquivTypes,
    PyArray_IS_C_CONTIGUOUS,
    PyArray_SimpleNew,
    dtype,
    import_array,
    ndarray,
    npy_intp,
)

from pivotry.errors import OutOfMemoryError

if TYPE_CHECKING:
    from numpy.typing import NDArray

_Array = TypeVar("_Array", bound="NDArray[Any]")

# Each block starts with two pointers, which chain the blocks of its arena.
PREVIOUS = cython.declare(cython.int, 0)
NEXT = cython.declare(cython.int, 1)
HEADER = cython.declare(cython.int, 2)

# Storage is indexed by C ints, so no array may have more items than one can count.
MAX_ITEMS = cython.declare(cython.Py_ssize_t, 2**31 - 1)
# Up to this many bytes `malloc` has a cache of blocks, which `calloc` passes by.
SMALL_BLOCK = cython.declare(cython.size_t, 1000)

import_array()
INTS = cython.declare(dtype, np.dtype(np.int32))
DOUBLES = cython.declare(dtype, np.dtype(np.float64))
FLAGS = cython.declare(dtype, np.dtype(np.int8))


class Arena:
    """Owns blocks of memory, and frees them all when it dies. New blocks are zeroed."""

    def __cinit__(self) -> None:
        self.head: cython.pp_void = cython.NULL

    def __dealloc__(self) -> None:
        while self.head != cython.NULL:
            self.release(self.head + HEADER)

    def allocate(self, size: cython.size_t) -> cython.p_void:
        total = size + HEADER * cython.sizeof(cython.p_void)
        small: cython.bint = total <= SMALL_BLOCK
        block = cython.cast(cython.pp_void, malloc(total) if small else calloc(1, total))
        if block == cython.NULL:
            _out_of_memory(size)
        if small:
            memset(block + HEADER, 0, size)
        block[PREVIOUS], block[NEXT] = cython.NULL, self.head
        self.link(block)
        return block + HEADER

    def resize(self, data: cython.p_void, size: cython.size_t) -> cython.p_void:
        """Move a block to one of another size. The added part is not zeroed.

        Never resize or release a block that Python holds a view of.
        """
        if data == cython.NULL:
            return self.allocate(size)
        old = cython.cast(cython.pp_void, data) - HEADER
        block = cython.cast(
            cython.pp_void, realloc(old, size + HEADER * cython.sizeof(cython.p_void))
        )
        if block == cython.NULL:
            _out_of_memory(size)
        self.link(block)
        return block + HEADER

    def release(self, data: cython.p_void) -> cython.void:
        if data == cython.NULL:
            return
        block = cython.cast(cython.pp_void, data) - HEADER
        self.point_neighbours(block, block[NEXT], block[PREVIOUS])
        free(block)

    def link(self, block: cython.pp_void) -> cython.void:
        self.point_neighbours(block, block, block)

    def point_neighbours(
        self, block: cython.pp_void, forward: cython.p_void, backward: cython.p_void
    ) -> cython.void:
        if block[PREVIOUS] == cython.NULL:
            self.head = cython.cast(cython.pp_void, forward)
        else:
            cython.cast(cython.pp_void, block[PREVIOUS])[NEXT] = forward
        if block[NEXT] != cython.NULL:
            cython.cast(cython.pp_void, block[NEXT])[PREVIOUS] = backward

    def ints(self, count: cython.Py_ssize_t) -> cython.p_int:
        return cython.cast(cython.p_int, self.allocate(_size(count, cython.sizeof(cython.int))))

    def doubles(self, count: cython.Py_ssize_t) -> cython.p_double:
        size = _size(count, cython.sizeof(cython.double))
        return cython.cast(cython.p_double, self.allocate(size))

    def flags(self, count: cython.Py_ssize_t) -> cython.p_schar:
        return cython.cast(cython.p_schar, self.allocate(_size(count, 1)))

    def resize_ints(self, data: cython.p_int, count: cython.Py_ssize_t) -> cython.p_int:
        return cython.cast(cython.p_int, self.resize(data, _size(count, cython.sizeof(cython.int))))

    def resize_doubles(self, data: cython.p_double, count: cython.Py_ssize_t) -> cython.p_double:
        size = _size(count, cython.sizeof(cython.double))
        return cython.cast(cython.p_double, self.resize(data, size))


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _size(count: cython.Py_ssize_t, item: cython.Py_ssize_t) -> cython.Py_ssize_t:
    if count < 0 or count > MAX_ITEMS:
        with cython.gil:
            raise OutOfMemoryError(f"an array would need more than {MAX_ITEMS:,} entries")
    return count * item


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _out_of_memory(size: cython.size_t) -> cython.int:
    with cython.gil:
        raise OutOfMemoryError(f"out of memory: could not get {size:,} more bytes")


def frozen(array: _Array) -> _Array:
    """The same array, read-only."""
    if not isinstance(array, ndarray):
        raise TypeError(f"expected an array, not {type(array).__name__}")
    PyArray_CLEARFLAGS(array, NPY_ARRAY_WRITEABLE)
    return array


@cython.cfunc
@cython.inline
def _data_of(source: Any, item: dtype) -> cython.p_void:
    """A small solve asks a hundred times, so a plain array is spared the full check."""
    if type(source) is ndarray:
        plain = PyArray_DESCR(source) == cython.cast(cython.p_void, item)
        if plain and PyArray_IS_C_CONTIGUOUS(source):
            return PyArray_DATA(source)
    return _checked_data_of(source, item)


@cython.cfunc
def _checked_data_of(source: Any, item: dtype) -> cython.p_void:
    """Of any array, or of another object that lends its memory."""
    if not isinstance(source, ndarray):
        source = np.asarray(memoryview(source))
    # One type has many dtypes and format letters: on Windows an int32 is an `int` or a `long`.
    if not PyArray_EquivTypes(source.dtype, item):
        raise TypeError(f"expected an array of {item}, not of {source.dtype}")
    if not PyArray_IS_C_CONTIGUOUS(source):
        raise ValueError("expected a contiguous array")
    return PyArray_DATA(source)


def ints_of(array: NDArray[np.int32]) -> cython.p_int:
    """The data of a contiguous array. The caller keeps the array alive."""
    return cython.cast(cython.p_int, _data_of(array, INTS))


def doubles_of(array: NDArray[np.float64]) -> cython.p_double:
    return cython.cast(cython.p_double, _data_of(array, DOUBLES))


def flags_of(array: NDArray[np.int8]) -> cython.p_schar:
    return cython.cast(cython.p_schar, _data_of(array, FLAGS))


@cython.final
@cython.cclass
class _Window:
    """Lends raw memory to NumPy, and keeps its owner alive for as long as the array lives."""

    owner: object
    data: cython.p_void
    size: cython.Py_ssize_t
    readonly: cython.bint

    def __getbuffer__(self, view: cython.pointer[cython.Py_buffer], flags: cython.int) -> None:
        PyBuffer_FillInfo(view, self, self.data, self.size, self.readonly, flags)


@cython.cfunc
def _window(
    owner: object, data: cython.p_void, size: cython.Py_ssize_t, writable: cython.bint
) -> Any:
    window: _Window = _Window.__new__(_Window)
    window.owner = owner
    window.data = data
    window.size = size
    window.readonly = not writable
    return window


@cython.cfunc
def _new_array(count: npy_intp, type_number: cython.int) -> NDArray[Any]:
    """`np.empty` by its C function, as a small solve makes dozens of arrays."""
    return PyArray_SimpleNew(1, cython.address(count), type_number)


def new_ints(count: cython.Py_ssize_t) -> NDArray[np.int32]:
    return _new_array(count, NPY_INT32)


def new_doubles(count: cython.Py_ssize_t) -> NDArray[np.float64]:
    return _new_array(count, NPY_FLOAT64)


def new_flags(count: cython.Py_ssize_t) -> NDArray[np.int8]:
    return _new_array(count, NPY_INT8)


def view_ints(owner: object, data: cython.p_int, count: cython.Py_ssize_t) -> NDArray[np.int32]:
    """A read-only array over memory that stays in place for as long as `owner` lives."""
    return np.frombuffer(_window(owner, data, count * cython.sizeof(cython.int), False), np.int32)


def view_doubles(
    owner: object, data: cython.p_double, count: cython.Py_ssize_t, writable: cython.bint
) -> NDArray[np.float64]:
    return np.frombuffer(_window(owner, data, count * cython.sizeof(cython.double), writable))


def copy_ints(data: cython.p_int, count: cython.Py_ssize_t) -> NDArray[np.int32]:
    array = new_ints(count)
    memcpy(ints_of(array), data, count * cython.sizeof(cython.int))
    return array


def copy_doubles(data: cython.p_double, count: cython.Py_ssize_t) -> NDArray[np.float64]:
    array = new_doubles(count)
    memcpy(doubles_of(array), data, count * cython.sizeof(cython.double))
    return array
