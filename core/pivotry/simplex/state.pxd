cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.scaled cimport ScaledProblem


@cython.final
cdef class State:
    cdef Arena arena
    cdef ScaledProblem problem
    cdef FactoredBasis lu
    cdef int rows
    cdef int variables
    cdef double* cost
    cdef double* lower
    cdef double* upper
    cdef double* span
    cdef double* value
    cdef double* reduced
    cdef signed char* status
    cdef signed char* move
    cdef int free_count
    cdef int* basic
    cdef double* x
    cdef double* x_lower
    cdef double* x_upper
    cdef double* y
    cdef SparseVector primal_work
    cdef SparseVector dual_work
    cdef double primal_tolerance
    cdef double dual_tolerance
    cdef unsigned long long seed

    cdef void use_true_costs(self) noexcept nogil
    cdef void use_true_bounds(self) noexcept nogil
    cdef void bounds_changed(self) noexcept nogil
    cdef void place(self, int variable, int status) noexcept nogil
    cdef void reconcile(self) noexcept nogil
    cdef int factorize(self) except -1 nogil
    cdef void gather_bounds(self) noexcept nogil
    cdef double primal_residuals(self, bint with_basics) noexcept nogil
    cdef int compute_primal(self) except -1 nogil
    cdef double refine_primal(self) except -1 nogil
    cdef int compute_duals(self, bint refine) except -1 nogil
    cdef int solve_duals(self, double* cost, int unit, bint refine) except -1 nogil
    cdef double primal_infeasibility(self) noexcept nogil
    cdef double dual_infeasibility(self) noexcept nogil
