cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class FlatTriangle:
    cdef Arena arena
    cdef int size
    cdef bint ascending
    cdef bint built
    cdef Py_ssize_t capacity
    cdef int* start
    cdef int* ends
    cdef double* value

    cdef int build(self, Lines columns, double* inverse) except -1 nogil
    cdef void retire(self, int column) noexcept nogil
    cdef void apply(self, double* pair) noexcept nogil


@cython.final
cdef class PairedSolve:
    cdef Arena arena
    cdef int size
    cdef int room
    cdef double* pair
    cdef bint held
    cdef FlatTriangle lower
    cdef FlatTriangle upper

    cdef void forget(self) noexcept nogil
    cdef int take(self, SparseVector first, SparseVector second, int order) except -1 nogil
    cdef int solve_lower(self, Lines columns, Lines rows, int order, SparseVector first) except -1 nogil
    cdef int solve_upper(
        self, Lines columns, double* inverse, int order, SparseVector first, SparseVector second
    ) except -1 nogil
