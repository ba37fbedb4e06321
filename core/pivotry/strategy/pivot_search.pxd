from pivotry.lu.active cimport ActiveMatrix
from pivotry.strategy.base cimport Strategy


cdef class PivotSearch(Strategy):
    cdef int row  # The row of the pivot that c_choose has found, as `active` numbers it.
    cdef int column  # Its column.

    cdef int c_choose(self, ActiveMatrix active) except -1 nogil
