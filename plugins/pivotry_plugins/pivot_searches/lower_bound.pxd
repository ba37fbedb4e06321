from pivotry.lu.active cimport ActiveMatrix
from pivotry.strategy.pivot_search cimport PivotSearch


cdef class LowerBound(PivotSearch):
    cdef int max_lines  # a subclass may stop the search after this many; 0 sets no limit
