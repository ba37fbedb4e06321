cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.state cimport State


cdef double NEARLY_ZERO


@cython.final
cdef class PivotRow:
    cdef Arena arena  # owns the arrays
    cdef State state  # the basis and its solution
    cdef int* start  # by row: where it begins in the copy of the matrix, or NULL before the copy
    cdef int* split  # by row: where the entries of the variables that can enter end
    cdef int* row_index  # by entry of the copy: its variable
    cdef double* row_value  # by entry of the copy: its coefficient
    cdef signed char* asleep  # NULL, or by variable: whether to leave it out all the same
    cdef bint arranged  # the copy is split for the current basis and bounds
    cdef bint dense  # `index` is not kept, and any entry of `value` may be nonzero
    cdef int count  # of the variables in `index`
    cdef int* index  # the variables whose entries may be nonzero
    cdef double* value  # by variable: the row
    cdef double work  # products formed so far

    cdef void forget(self) noexcept nogil
    cdef int arrange(self) except -1 nogil
    cdef void exchange(self, int entering, int leaving) noexcept nogil
    cdef void compute(self, SparseVector rho) noexcept nogil
    cdef void list_nonzeros(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void subtract_from_reduced(self, double step) noexcept nogil
    cdef double entry(self, SparseVector rho, int variable) noexcept nogil
