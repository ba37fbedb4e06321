cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class PivotOrder:
    cdef Arena arena  # owns the arrays below
    cdef int size  # the number of pivots, and the name of the dummy
    cdef int end  # one past the last place in use
    cdef int* at  # by place: its pivot, or the dummy
    cdef int* place  # by pivot
    cdef double* value  # a dense vector by pivot, zero between uses
    cdef unsigned long long* marks  # a bitmap of the places of its nonzeros
    cdef unsigned long long* marked_words  # a bitmap of the words of `marks`

    cdef void reset(self) noexcept nogil
    cdef void close_gaps(self) noexcept nogil
    cdef void move_last(self, int* pivots, int count) noexcept nogil
    cdef void move_back(self, int pivot, int place) noexcept nogil
    cdef void mark(self, int pivot) noexcept nogil
    cdef int pop(self, int after) noexcept nogil
    cdef int reach(self, Lines rows, int pivot, int* found) noexcept nogil
    cdef double ftran(
        self, Lines columns, double* inverse, SparseVector vector, int* pivot_of
    ) noexcept nogil
    cdef double btran(
        self, Lines rows, double* inverse, SparseVector vector, int* slot_of
    ) noexcept nogil
