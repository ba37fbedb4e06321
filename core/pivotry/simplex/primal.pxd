cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.primal_pricing cimport Devex
from pivotry.simplex.primal_ratio cimport Harris
from pivotry.simplex.state cimport State


@cython.final
cdef class PrimalSimplex:
    cdef Pivoting pivoting
    cdef State state
    cdef FactoredBasis lu
    cdef Devex pricing
    cdef Harris ratio
    cdef SparseVector cost_change
    cdef int infeasibilities
    cdef bint phase_one
    cdef bint perturbed
    cdef bint verified
    cdef bint set_aside
    cdef bint lenient
    cdef int stalled

    cdef int run(self, bint perturb) except -1 nogil
    cdef int iterate(self) except -1 nogil
    cdef int pivot(self, int entering, int position, double direction) except -1 nogil
    cdef void move(self, double step) noexcept nogil
    cdef int after_step(self, int entering, int leaving) except -1 nogil
    cdef double violated_side(self, int position) noexcept nogil
    cdef int update_phase_one_costs(self) except -1 nogil
    cdef void perturb_bounds(self) noexcept nogil
    cdef void widen(self, int position, bint again) noexcept nogil
    cdef void shift_bounds(self) noexcept nogil
    cdef int no_entering(self) except -1 nogil
    cdef int no_leaving(self, int entering, double direction) except -1 nogil
    cdef int refuse(self, int entering, int reason) except -1 nogil
    cdef int rebuild(self, int reason) except -1 nogil
    cdef int recompute(self, bint refine) except -1 nogil
