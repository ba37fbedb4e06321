cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.step cimport Step


@cython.final
cdef class DualStep(Step):
    cdef PivotRow row  # the leaving position's row of the tableau
    cdef SparseVector flips  # by position: what the last flips take from x
    cdef double pivot  # the row's entry for the variable last chosen
    cdef int unfiltered  # how many more times all breakpoints are listed, near or far

    cdef int choose(self, double excess, double min_pivot) except -2 nogil
    cdef void gather(self, double excess, double min_pivot) noexcept nogil
    cdef bint has_small_pivots(self, double excess, double noise) noexcept nogil
    cdef int flip(self) except -1 nogil
