from pivotry.memory cimport Arena
from pivotry.monitor cimport Monitor
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.strategy.scaled_model cimport ScaledModel


cdef class Starter(ScaledModel):
    cdef Arena arena  # owns `basic`
    cdef ScaledProblem problem  # owns the other arrays
    cdef Monitor monitor  # is told when a start is running
    cdef Pivoting pivoting  # of the run that is calling the starts, or None
    cdef (double, double) tolerances  # the primal and the dual one with which that run began
    cdef list waiting  # the starts that have not been called
    cdef double due  # the latest forecast of the first of them
    cdef object outlook  # guesses at the work ahead; None before the first look
    cdef list called  # those that have
    cdef list earlier  # those that had been when the counters were last cleared
    cdef object last  # the latest of those, or None
    cdef list dropped  # those that gave up, or whose find the engine has abandoned
    cdef object used  # the one from whose find the simplex method is going on, or None
    cdef object way_back  # None, or the start and the basis from which that one took over
    cdef double trial_ends  # the work at which the engine goes back there, or infinity
    cdef object crossover  # the counts of all crossovers, or None before the first
    cdef object running  # the one that is at work, or None
    cdef double objective  # as that last reported it, unscaled
    cdef double infeasibility  # likewise

    cdef object first(self, Pivoting pivoting)
    cdef object find(self, object start)
    cdef int cross_over(self, object point) except -1
    cdef object retreat(self)
    cdef void finish(self) noexcept
    cdef int count(self, dict counters) except -1
    cdef int clear_counters(self) except -1
    cdef int c_report(self, double objective, double infeasibility) except -1 nogil
