cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.primal_pricing cimport PrimalPricer
from pivotry.simplex.primal_ratio cimport PrimalStep
from pivotry.simplex.retry cimport Retry
from pivotry.simplex.state cimport State


@cython.final
cdef class PrimalSimplex:
    cdef Pivoting pivoting  # what both methods share
    cdef State state  # the basis and its solution
    cdef FactoredBasis lu  # the factors of the basis
    cdef Retry retry  # how far trying again has gone
    cdef PrimalPricer pricing  # chooses the entering variable
    cdef PrimalStep ratio  # chooses the leaving position
    cdef SparseVector cost_change  # by position: what the last step did to the costs of phase 1
    cdef int infeasibilities  # in phase 1: how many basic variables are outside their bounds
    cdef bint phase_one  # the working costs are those of phase 1
    cdef bint perturbed  # each variable that enters has its bounds widened
    cdef bint cold  # the run began the solve
    cdef int stalled  # steps of length zero in a row

    cdef int begin(self, bint cold, bint perturb) except -1 nogil
    cdef int run(self) except -1 nogil
    cdef int iterate(self) except -1 nogil
    cdef double min_pivot(self) noexcept nogil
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
