from pivotry.lu.active cimport ActiveMatrix
from pivotry.strategy.base cimport Strategy


cdef class PivotSearch(Strategy):
    cdef int row
    cdef int column

    cdef int c_choose(self, ActiveMatrix active) except -1 nogil
