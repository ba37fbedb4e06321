cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.breakpoints cimport Breakpoints
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.state cimport State


@cython.final
cdef class BoundFlipping:
    cdef State state
    cdef PivotRow row
    cdef Breakpoints breakpoints
    cdef SparseVector flips
    cdef double pivot
    cdef int unfiltered

    cdef int choose(self, double excess, double min_pivot) noexcept nogil
    cdef void gather(self, double excess, double min_pivot) noexcept nogil
    cdef bint has_small_pivots(self, double excess, double noise) noexcept nogil
    cdef int flip(self) except -1 nogil
