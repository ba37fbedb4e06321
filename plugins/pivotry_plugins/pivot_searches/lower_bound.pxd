from pivotry.lu.active cimport ActiveMatrix
from pivotry.strategy.pivot_search cimport PivotSearch


cdef class LowerBound(PivotSearch):
    cdef int max_lines
