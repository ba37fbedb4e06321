cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.memory cimport Arena
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.state cimport State


cdef double PUSH_MIN_PIVOT


@cython.final
cdef class Pushing:
    cdef Arena arena  # owns the arrays
    cdef Pivoting pivoting  # what the methods share
    cdef State state  # the basis, and the point
    cdef FactoredBasis lu  # the factors of the basis
    cdef int* position  # by basic variable: its position
    cdef double* slack_value  # by row: room to keep its slack's value through a factorization
    cdef int* blockers  # room for the variables or positions that may stop a push

    cdef void rest(self, int variable, double value) noexcept nogil
    cdef bint is_superbasic(self, int variable) noexcept nogil
    cdef double nearer_bound(self, int variable) noexcept nogil
    cdef int factorize(self, int reason) except -1 nogil
    cdef int accepts(self, double from_column, double from_row) except -1 nogil
    cdef int exchange(self, int position, int entering, double x, double value) except -1 nogil
