from pivotry.strategy.base cimport Strategy
from pivotry.strategy.breakpoints cimport Breakpoints


cdef class RatioTest(Strategy):
    cdef int c_choose(self, Breakpoints breakpoints) except -2 nogil
