cimport cython

from pivotry.lu.elimination cimport Elimination
from pivotry.memory cimport Arena
from pivotry.monitor cimport Monitor


@cython.final
cdef class DenseFinish:
    cdef Arena arena
    cdef Elimination elimination
    cdef Monitor monitor
    cdef int size
    cdef int room
    cdef int done
    cdef double* lower
    cdef int* rows
    cdef int* columns
    cdef int* place

    cdef int run(self) except -1 nogil
    cdef int gather(self) except -1 nogil
    cdef void apply_lower(self, double* x) noexcept nogil
    cdef int pivot(self, int column, double* x) except -1 nogil
    cdef int write_lower(self, int first) except -1 nogil
