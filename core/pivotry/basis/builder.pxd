cimport cython

from pivotry.lu.dense cimport DenseFinish
from pivotry.lu.elimination cimport Elimination
from pivotry.lu.singletons cimport Ordering
from pivotry.monitor cimport Monitor
from pivotry.strategy.pivot_search cimport PivotSearch


@cython.final
cdef class LUBuilder:
    cdef Ordering ordering  # takes the singletons, and records every pivot
    cdef Elimination elimination  # applies the search's pivots
    cdef DenseFinish dense  # takes over once the nucleus has filled in
    cdef PivotSearch search  # the strategy
    cdef bint interpreted  # whether its `choose` is written in Python
    cdef double dense_finish  # the density above which `dense` takes over
    cdef Monitor monitor  # polled during long factorizations
    cdef long long searches  # calls of the search, over all runs
    cdef double work  # of the last run

    cdef int run(self, int* basic, double threshold) except -1 nogil
    cdef int eliminate_nucleus(self) except -1 nogil
    cdef int finish_densely(self) except -1 nogil
    cdef int search_pivot(self) except -2 nogil
    cdef int choose_in_python(self) except -1
    cdef int require_none_eligible(self) except -1 nogil
    cdef int refuse(self, const char* reason) except -2 nogil
    cdef bint has_overflowed(self) noexcept nogil
    cdef int fill_with_slacks(self) noexcept nogil
