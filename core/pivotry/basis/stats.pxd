from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.strategy.policy cimport FactorStats


cdef class LiveStats(FactorStats):
    cdef Arena arena
    cdef FactoredBasis lu
    cdef SparseVector probe
    cdef double* target
    cdef double* sums
    cdef double scale
    cdef int sample
    cdef int leaving

    cdef void refresh(self) noexcept nogil
    cdef int require_valid(self) except -1 nogil
    cdef double ftran_residual(self, bint updated) except -1 nogil
    cdef double btran_residual(self, bint updated) except -1 nogil
    cdef double backward_error(self, bint updated) except -1 nogil
    cdef double pivoting_error(self) except -1 nogil
    cdef void set_test_vector(self) noexcept nogil
