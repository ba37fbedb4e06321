from pivotry.strategy.base cimport Strategy


cdef class FactorStats:
    cdef readonly int rows
    cdef readonly int columns
    cdef readonly long long input_nonzeros
    cdef readonly long long factorizations
    cdef readonly int updates
    cdef readonly long long basis_nonzeros
    cdef readonly long long fresh_nonzeros
    cdef readonly long long nonzeros
    cdef readonly double factor_work
    cdef readonly double solve_work
    cdef dict measures

    cdef double c_min_diagonal(self) except? -1 nogil
    cdef double c_max_diagonal(self) except? -1 nogil
    cdef double c_primal_residual(self) except? -1 nogil
    cdef double c_dual_residual(self) except? -1 nogil
    cdef double c_inverse_residual(self, int samples) except? -1 nogil
    cdef double given(self, const char* measure) except? -1 nogil


cdef class RefactorPolicy(Strategy):
    cdef int c_start(self, FactorStats stats) except -1 nogil
    cdef int c_due(self, FactorStats stats) except -1 nogil
