cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.long_numbers cimport Entry
from pivotry.simplex.long_sums cimport LongLines


@cython.final
cdef class LongSolve:
    cdef Arena arena  # owns the arrays
    cdef FactoredBasis lu  # the factors
    cdef bint transposed  # whether the unknowns are by rank, and not by position
    cdef LongLines basis  # by unknown: what it multiplies
    cdef LongLines sides  # the right-hand sides
    cdef int line  # the one that is being solved for
    cdef Entry* entries  # by unknown, and one more that the caller may use
    cdef int count  # the length of `index`
    cdef int* index  # the unknowns that any solve has reached
    cdef signed char* listed  # by unknown: whether it is in `index`
    cdef SparseVector plain  # room for the first solve
    cdef SparseVector residual  # room for the corrections
    cdef double* residual_low  # by equation; zero between corrections
    cdef signed char* reached  # by equation: whether `residual` lists it; likewise
    cdef double size  # the largest magnitude in the solution and the right-hand side
    cdef double first  # that in the first correction
    cdef double error  # that in the solution's error, on the safe side
    cdef double contraction  # the share of an error that a correction leaves

    cdef int solve(self, int line) except -1 nogil
    cdef bint refine(self) except -1 nogil
    cdef bint converge(self) except -1 nogil
    cdef double correct(self, SparseVector vector) except -1 nogil
    cdef bint grade(self, double error, bint converged) noexcept nogil
