cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.factors cimport Factors
from pivotry.lu.vector cimport SparseVector


@cython.final
cdef class Inverse:
    cdef object owners  # of the arrays below
    cdef FactoredBasis lu  # an engine's, or None
    cdef Factors factors  # fresh ones, if there is no engine's
    cdef SparseVector vector  # by rank for rows, and by position for basic variables
    cdef double* unit  # by variable, as in a ScaledProblem; of the columns, only the basic ones'
    cdef int* basic  # by position: the variable
    cdef int* rank  # by row
    cdef int* row_at  # by rank

    cdef int solve(self, bint transposed) except -1


cdef Inverse invert(object matrix, signed char* status, object engine, object monitor)
