# What the searches share. It is inline, since it runs for every line that they look at.
from libc.math cimport fabs

from pivotry.lu.active cimport ActiveMatrix
from pivotry.lu.work cimport line_work


cdef inline double column_work(int entries) noexcept nogil:
    """The counted work of searching a column: each entry needs its size and its row's count."""
    return line_work() + 3 * entries


cdef inline int best_row(ActiveMatrix active, int column) noexcept nogil:
    """The shortest row that passes the threshold, or -1. Ties go to the larger entry."""
    cdef int* index = active.columns.index
    cdef double* value = active.columns.value
    cdef double floor = active.floor[column]
    cdef double size, largest = 0.0
    cdef int entry, length, shortest = active.size + 1, row = -1
    for entry in range(active.columns.start[column], active.columns.end[column]):
        size = fabs(value[entry])
        length = active.row_count[index[entry]]
        if length <= shortest and size >= floor and (length < shortest or size > largest):
            shortest, largest, row = length, size, index[entry]
    active.work += column_work(active.column_count[column])
    return row
