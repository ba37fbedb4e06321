from pivotry.strategy.base cimport Strategy
from pivotry.strategy.candidates cimport Candidates


cdef class Pricing(Strategy):
    cdef int c_start(self, Candidates candidates) except -1 nogil
    cdef int c_choose(self, Candidates candidates) except -2 nogil
    cdef int c_confirm(self, Candidates candidates, int position) except -1 nogil
    cdef int c_update(self, Candidates candidates) except -1 nogil
