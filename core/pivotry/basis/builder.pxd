cimport cython

from pivotry.lu.dense cimport DenseFinish
from pivotry.lu.elimination cimport Elimination
from pivotry.lu.singletons cimport Ordering
from pivotry.monitor cimport Monitor
from pivotry.strategy.pivot_search cimport PivotSearch


@cython.final
cdef class LUBuilder:
    cdef Ordering ordering
    cdef Elimination elimination
    cdef DenseFinish dense
    cdef PivotSearch search
    cdef bint interpreted
    cdef double dense_finish
    cdef Monitor monitor
    cdef long long searches
    cdef double work

    cdef int run(self, int* basic, double threshold) except -1 nogil
    cdef int eliminate_nucleus(self) except -1 nogil
    cdef int finish_densely(self) except -1 nogil
    cdef int search_pivot(self) except -2 nogil
    cdef int choose_in_python(self) except -1
    cdef int require_none_eligible(self) except -1 nogil
    cdef int refuse(self, const char* reason) except -1 nogil
    cdef int fill_with_slacks(self) noexcept nogil
