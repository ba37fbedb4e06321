from pivotry.strategy.base cimport Strategy


cdef class FactorStats:
    cdef readonly int rows  # Of the matrix that the bases are drawn from, and so of the basis B.
    cdef readonly int columns  # Of that matrix, without its slacks.
    cdef readonly long long input_nonzeros  # Of that matrix, likewise.
    cdef readonly long long factorizations  # How many so far.
    cdef readonly int updates  # How many since the last factorization.
    cdef readonly long long basis_nonzeros  # Of B, at the last factorization.
    cdef readonly long long fresh_nonzeros  # Of L and U, at the last factorization.
    cdef readonly long long nonzeros  # Of the factors now, with their update operations.
    cdef readonly double factor_work  # The counted work of the last factorization.
    cdef readonly double solve_work  # The counted work of all solves since.
    cdef dict measures  # What the methods answer in one made for a test, by their names.

    cdef double c_min_diagonal(self) except? -1 nogil
    cdef double c_max_diagonal(self) except? -1 nogil
    cdef double c_primal_residual(self) except? -1 nogil
    cdef double c_dual_residual(self) except? -1 nogil
    cdef double c_inverse_residual(self, int samples) except? -1 nogil
    cdef double given(self, const char* measure) except? -1 nogil


cdef class RefactorPolicy(Strategy):
    cdef int c_start(self, FactorStats stats) except -1 nogil
    cdef int c_due(self, FactorStats stats) except -1 nogil
