cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class FlatTriangle:
    cdef Arena arena  # owns the arrays below
    cdef int size  # the order of the triangle without its border
    cdef bint ascending  # whether the solve goes from the first position to the last
    cdef bint built  # whether the copy is that of the present factors
    cdef Py_ssize_t capacity  # how many entries the arrays can hold
    cdef int* start  # by step of the solve: the first entry of its column
    cdef int* ends  # by entry: its target and its source, side by side
    cdef double* value  # by entry, over its column's pivot

    cdef int build(self, Lines columns, double* inverse) except -1 nogil
    cdef void retire(self, int column) noexcept nogil
    cdef void apply(self, double* pair) noexcept nogil


@cython.final
cdef class PairedSolve:
    cdef Arena arena  # owns `pair`
    cdef int size  # the order of the basis
    cdef int room  # how many positions `pair` can hold
    cdef double* pair  # the two vectors, interleaved
    cdef bint held  # whether they are in `pair`, which is so from `take` to `solve_upper`
    cdef FlatTriangle lower  # the fresh L
    cdef FlatTriangle upper  # the fresh U, less its retired columns

    cdef void forget(self) noexcept nogil
    cdef int take(self, SparseVector first, SparseVector second, int order) except -1 nogil
    cdef int solve_lower(self, Lines columns, Lines rows, int order, SparseVector first) except -1 nogil
    cdef int solve_upper(
        self, Lines columns, double* inverse, int order, SparseVector first, SparseVector second
    ) except -1 nogil
