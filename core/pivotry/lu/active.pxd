cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class CountLists:
    cdef Arena arena
    cdef int* first
    cdef int* next
    cdef int* previous


@cython.final
cdef class ActiveMatrix:
    cdef Arena arena
    cdef readonly int size
    cdef readonly int remaining
    cdef readonly long long nonzeros
    cdef readonly double threshold
    cdef public double work
    cdef Lines columns
    cdef Lines rows
    cdef int* column_count
    cdef int* row_count
    cdef double* floor
    cdef bint has_lists
    cdef CountLists column_lists
    cdef CountLists row_lists

    cdef int require_line(self, Py_ssize_t line) except -1
    cdef list listed(self, CountLists lists, int* counts, Py_ssize_t count)
