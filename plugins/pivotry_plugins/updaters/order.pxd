cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena


@cython.final
cdef class PivotOrder:
    cdef Arena arena
    cdef int size
    cdef int end
    cdef int* at
    cdef int* place
    cdef double* value
    cdef unsigned long long* marks
    cdef unsigned long long* marked_words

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
