cimport cython

from pivotry.lu.elimination cimport Elimination
from pivotry.memory cimport Arena


@cython.final
cdef class DenseFinish:
    cdef Arena arena
    cdef Elimination elimination
    cdef int size
    cdef int room
    cdef int done
    cdef double* lower
    cdef int* rows
    cdef int* columns
    cdef int* place

    cdef int gather(self) except -1 nogil
    cdef int take_column(self, int k) except -1 nogil
    cdef void apply_lower(self, double* x) noexcept nogil
    cdef int pivot(self, int column, double* x) except -1 nogil
    cdef int finish(self) except -1 nogil
