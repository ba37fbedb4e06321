from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.monitor cimport Monitor
from pivotry.simplex.dual cimport DualSimplex
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.primal cimport PrimalSimplex
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.simplex.starting cimport Starter
from pivotry.simplex.state cimport State


cdef class Engine:
    cdef readonly ScaledProblem problem  # what is solved
    cdef readonly Monitor monitor  # the clock and Ctrl-C
    cdef readonly object strategies  # the instances that serve this engine
    cdef object pricing  # the rule in force, which is the strategies' until `fall_back`
    cdef object ratio_test  # likewise
    cdef Starter starter  # calls the starts
    cdef bint may_perturb  # before a stall calls for it
    cdef public bint may_tighten  # a cold start may use implied bounds, and sift
    cdef FactoredBasis lu  # the factors of the basis
    cdef Schedule schedule  # says when to factorize, and audits the updater
    cdef State state  # the basis and its solution
    cdef Pivoting pivoting  # what both methods share
    cdef DualSimplex dual  # the dual method, whose weights last from run to run
    cdef PrimalSimplex primal  # the primal method, or None until it is needed
    cdef bint cold  # no basis was given or reached yet, so the run calls a start and may perturb
    cdef bint guessed  # a start gave statuses or a point, which may be feasible or even optimal
    cdef bint nearly_done  # crossover has left so little that shifts do in place of a phase 1
    cdef bint solved  # the last run ended at an optimum, with x refined for the true bounds
    cdef readonly int repairs  # the statuses that had to change to make the last given basis one
    cdef bint unproven  # a basis was given, and has not been factorized yet
    cdef readonly double primal_error  # the largest violation of a bound, when last tested
    cdef readonly double dual_error  # the largest wrong-signed reduced cost, likewise

    cdef int make_methods(self) except -1
    cdef int renew_dual(self) except -1 nogil
    cdef int refactorize(self, int reason) except -1 nogil
    cdef int take_statuses(self, object columns, object rows) except -1
    cdef int run_from_starts(self, int method) except -1
    cdef int adopt(self, object found) except -1
    cdef bint calls_python(self) noexcept
    cdef int run_methods(self, int method) except -1 nogil
    cdef int run_dual(self, bint cold, bint phase_one) except -1 nogil
    cdef int run_primal(self, bint cold) except -1 nogil
    cdef bint is_optimal(self) noexcept nogil
