cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class CountLists:
    cdef Arena arena  # owns the arrays below
    cdef int* first  # by count: the first line with that many entries, or -1
    cdef int* next  # by line: the next one with the same count, or -1
    cdef int* previous  # by line: the one before it, or -1


@cython.final
cdef class ActiveMatrix:
    cdef Arena arena  # owns the arrays below
    cdef readonly int size  # the order of the nucleus, which bounds the numbers of lines
    cdef readonly int remaining  # how many rows, and columns, have no pivot yet
    cdef readonly long long nonzeros  # in those rows and columns
    cdef readonly double threshold  # the share of its column's largest entry that a pivot needs
    cdef public double work  # counted in this factorization, the search's included
    cdef Lines columns  # with values
    cdef Lines rows  # the pattern alone
    cdef int* column_count  # entries in each column, and 0 once it has a pivot
    cdef int* row_count  # likewise
    cdef double* floor  # by column: the smallest magnitude that may be a pivot
    cdef bint has_lists  # whether the two lists below are kept up
    cdef CountLists column_lists  # the columns by their counts
    cdef CountLists row_lists  # the rows by theirs

    cdef int require_line(self, Py_ssize_t line) except -1
    cdef list listed(self, CountLists lists, int* counts, Py_ssize_t count)
