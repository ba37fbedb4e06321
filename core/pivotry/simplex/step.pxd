from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.state cimport State
from pivotry.strategy.breakpoints cimport Breakpoints
from pivotry.strategy.ratio_test cimport RatioTest


cdef class Step(Breakpoints):
    cdef Pivoting pivoting  # what both methods share
    cdef State state  # the basis and its solution
    cdef RatioTest rule  # the strategy
    cdef object python_choose  # its bound `choose` if that is written in Python, or else None
    cdef int* crossed  # the items that the chosen step passes
    cdef int crossed_count  # of those items

    cdef int use(self, RatioTest rule) except -1
    cdef int stop(self, double slope, double tolerance) except -1 nogil
    cdef bint allows(self, int choice) noexcept nogil
    cdef int nearest(self) noexcept nogil
    cdef bint can_use_up(self, double slope) noexcept nogil
