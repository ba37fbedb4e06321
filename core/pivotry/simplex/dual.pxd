cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.simplex.dual_pricing cimport DualPricer
from pivotry.simplex.dual_ratio cimport DualStep
from pivotry.simplex.implied_bounds cimport ImpliedBounds
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.retry cimport Retry
from pivotry.simplex.sifting cimport Sieve
from pivotry.simplex.state cimport State


@cython.final
cdef class DualSimplex:
    cdef Pivoting pivoting  # what both methods share
    cdef State state  # the basis and its solution
    cdef FactoredBasis lu  # the factors of the basis
    cdef Retry retry  # how far trying again has gone
    cdef DualPricer pricing  # chooses the leaving position
    cdef DualStep ratio  # chooses the entering variable
    cdef ImpliedBounds implied  # tighter bounds than the true ones, for a cold start
    cdef Sieve sieve  # keeps the pivot rows of a wide problem short
    cdef int stalled  # steps of length zero in a row
    cdef double work_at_recompute  # the factorizations' work when the values were last fresh
    cdef bint cold  # the run began the solve
    cdef bint perturb  # each phase begins by perturbing the costs
    cdef bint sift  # phase 2 may use the sieve
    cdef bint tightened  # phase 2 works within the implied bounds

    cdef int begin(self, bint cold, bint perturb, bint phase_one, bint tighten) except -1 nogil
    cdef int run(self) except -1 nogil
    cdef int begin_phase(self, int phase) except -1 nogil
    cdef int end_phase(self, int outcome) except -1 nogil
    cdef int iterate(self) except -1 nogil
    cdef void update_duals(self, int entering, int leaving) noexcept nogil
    cdef int solve_column(self, int entering) except -1 nogil
    cdef double excess(self, int position) noexcept nogil
    cdef double min_pivot(self) noexcept nogil
    cdef int no_leaving(self) except -1 nogil
    cdef int no_entering(self, int position) except -1 nogil
    cdef int refuse(self, int position, int reason) except -1 nogil
    cdef int factorize(self, int reason) except -1 nogil
    cdef int rebuild(self, int reason) except -1 nogil
    cdef int recompute(self) except -1 nogil
    cdef int reprice(self, bint refined) except -1 nogil
