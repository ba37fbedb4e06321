cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.state cimport State


@cython.final
cdef class PivotRow:
    cdef Arena arena
    cdef State state
    cdef int* start
    cdef int* split
    cdef int* row_index
    cdef double* row_value
    cdef bint arranged
    cdef bint dense
    cdef int count
    cdef int* index
    cdef double* value
    cdef double work

    cdef int arrange(self) except -1 nogil
    cdef void exchange(self, int entering, int leaving) noexcept nogil
    cdef void compute(self, SparseVector rho) noexcept nogil
    cdef void list_nonzeros(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void subtract_from_reduced(self, double step) noexcept nogil
    cdef double entry(self, SparseVector rho, int variable) noexcept nogil
