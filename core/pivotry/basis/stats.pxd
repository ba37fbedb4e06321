from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.policy cimport FactorStats


cdef class LiveStats(FactorStats):
    cdef Arena arena  # owns the arrays below
    cdef FactoredBasis lu  # the basis that is measured
    cdef SparseVector probe  # the solution whose residual is taken
    cdef double* target  # its right-hand side
    cdef double* sums  # B times the probe
    cdef double scale  # the largest term in the last residual, and at least 1
    cdef int sample  # the position at which the inverse was last sampled
    cdef int leaving  # the position that the probe's solves say will leave, or -1

    cdef void refresh(self) noexcept nogil
    cdef int require_valid(self) except -1 nogil
    cdef double ftran_residual(self, bint updated) except -1 nogil
    cdef double btran_residual(self, bint updated) except -1 nogil
    cdef double backward_error(self, bint updated) except -1 nogil
    cdef double pivoting_error(self) except -1 nogil
    cdef void set_test_vector(self) noexcept nogil
