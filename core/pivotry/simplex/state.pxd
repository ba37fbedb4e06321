cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.scaled cimport ScaledProblem


@cython.final
cdef class State:
    cdef Arena arena  # owns the arrays
    cdef ScaledProblem problem  # holds the matrix, and the true costs and bounds
    cdef FactoredBasis lu  # the factors of the basis
    cdef int rows  # and so positions in the basis
    cdef int variables  # columns, then slacks
    cdef double* cost  # by variable: the working cost
    cdef double* lower  # by variable: the working lower bound
    cdef double* upper  # by variable: the working upper bound
    cdef double* span  # by variable: upper - lower, as of the last `bounds_changed`
    cdef double* value  # by variable: where it rests, or 0 if it is basic
    cdef double* reduced  # by variable: the reduced cost, for the working costs
    cdef signed char* status  # by variable: BASIC, AT_LOWER, AT_UPPER or FREE
    cdef signed char* move  # by variable: 1 if it may rise, -1 if fall, 0 if fixed, free or basic
    cdef int free_count  # of variables whose status is FREE
    cdef int* basic  # by position: the variable; the array is the factors' own
    cdef double* x  # by position: the variable's value
    cdef double* x_lower  # by position: its working lower bound
    cdef double* x_upper  # by position: its working upper bound
    cdef double* y  # by row: the duals, as of the last `solve_duals`
    cdef SparseVector primal_work  # room for the solves that give x
    cdef SparseVector dual_work  # room for the solves that give y
    cdef double primal_tolerance  # how far a feasible variable may be outside its bounds
    cdef double dual_tolerance  # how far a feasible reduced cost may have the wrong sign
    cdef double least_primal_tolerance  # what the two are where there is no noise
    cdef double least_dual_tolerance
    cdef unsigned long long seed  # of the current perturbation

    cdef void set_tolerances(self, double primal, double dual) noexcept nogil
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
