cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.lu.vector cimport SparseVector
from pivotry.monitor cimport Monitor
from pivotry.simplex.methods cimport PHASE_COUNT
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.retry cimport Retry
from pivotry.simplex.state cimport State
from pivotry.simplex.watchdog cimport Watchdog


@cython.final
cdef class Pivoting:
    cdef State state  # the basis and its solution
    cdef FactoredBasis lu  # the factors of the basis
    cdef Retry retry  # how far trying again has gone
    cdef Schedule schedule  # says when to factorize, and audits the updater
    cdef Monitor monitor  # the clock and Ctrl-C
    cdef PivotRow row  # the leaving position's row of the tableau
    cdef SparseVector column  # the entering column after ftran
    cdef SparseVector rho  # the leaving position's row of the inverse
    cdef object observer  # None, or called with (entering, leaving) after each iteration; may raise
    cdef int phase  # one of those in methods.pxd
    cdef long long iterations  # of all runs so far
    cdef long long iteration_limit  # the count at which the caller wants the run to stop
    cdef Watchdog watchdog  # notices a run that is going nowhere
    cdef long long by_phase[PHASE_COUNT]  # the iterations in each phase
    cdef long long choices  # that pricing rules have made
    cdef long long overruled_choices  # those of them that were no candidates
    cdef long long ratio_tests  # that have been made
    cdef long long overruled_steps  # those of them that went too far
    cdef double pricing_work  # of weights and merits, and of a rule's products and first solves
    cdef double ratio_test_work  # the breakpoints that ratio tests have had to choose from
    cdef double earlier_row_work  # `row.work` when the counters were last cleared
    cdef long long flips  # of variables to their other bounds
    cdef long long stalls  # runs of steps of length zero that a perturbation had to end
    cdef object reconsider  # called with the work done once that reaches `work_limit`; may raise
    cdef double work_limit  # infinity if there is nothing to call
    cdef int ray_position  # after INFEASIBLE: the position whose row is the proof
    cdef int ray_variable  # after UNBOUNDED: the variable whose edge is the ray
    cdef double ray_sign  # the direction of either ray

    cdef int factorize(self, int reason) except -1 nogil
    cdef int begin_iteration(self) except -1 nogil
    cdef int distrust(self, double from_column, double from_row) except -1 nogil
    cdef int exchange(self, int position, int entering, int status) except -1 nogil
    cdef int end_iteration(self, int entering, int leaving) except -2 nogil
    cdef double work(self) noexcept nogil
    cdef bint is_stuck(self) noexcept nogil
    cdef void tighten_threshold(self) noexcept nogil
    cdef void clear_counters(self) noexcept
