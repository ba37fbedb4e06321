from libc.math cimport fabs

from pivotry.lu.active cimport ActiveMatrix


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
    active.work += 10 + 3 * active.column_count[column]
    return row
