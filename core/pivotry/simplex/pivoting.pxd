cimport cython

from pivotry.basis.factored cimport FactoredBasis
from pivotry.basis.schedule cimport Schedule
from pivotry.lu.vector cimport SparseVector
from pivotry.monitor cimport Monitor
from pivotry.simplex.counters cimport Counters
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
    cdef double iteration_limit  # the count at which the run is to pause, or infinity
    cdef double work_limit  # likewise for the counted work
    cdef Watchdog watchdog  # notices a run that is going nowhere
    cdef Counters counters  # of what has been done
    cdef int ray_position  # after INFEASIBLE: the position whose row is the proof
    cdef int ray_variable  # after UNBOUNDED: the variable whose edge is the ray
    cdef double ray_sign  # the direction of either ray

    cdef int factorize(self, int reason) except -1 nogil
    cdef int begin_iteration(self) except -1 nogil
    cdef int distrust(self, double from_column, double from_row) except -1 nogil
    cdef int exchange(self, int position, int entering, int status) except -1 nogil
    cdef int end_iteration(self, int entering, int leaving) except -2 nogil
    cdef bint must_pause(self) noexcept nogil
    cdef bint is_stuck(self) noexcept nogil
    cdef void tighten_threshold(self) noexcept nogil
    cdef void forgive(self) noexcept nogil
