cimport cython

from pivotry.lu.lines cimport Lines
from pivotry.memory cimport Arena


@cython.final
cdef class CountLists:
    cdef Arena arena  # owns the arrays below
    cdef int* first  # by count: the first line with that many entries, or -1
    cdef int* next  # by line: the next one with the same count, or -1
    cdef int* previous  # by line: the one before it, or -1

    cdef object view(self, int lines)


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
    cdef bint has_row_values  # whether `valued_rows` is kept up in this factorization
    cdef Lines valued_rows  # the rows with their values, in an order of their own; None until asked for
    cdef object views  # what `arrays` last gave, or None
    cdef int viewed_size  # `size` at that time
    cdef Py_ssize_t viewed_capacity  # of `columns` and `valued_rows` together, likewise

    cdef int keep_row_values(self) except -1 nogil
    cdef int require_line(self, Py_ssize_t line) except -1
    cdef list listed(self, CountLists lists, int* counts, Py_ssize_t count)
