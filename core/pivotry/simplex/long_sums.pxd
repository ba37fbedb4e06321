cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class LongLines:
    cdef Arena arena  # owns the arrays
    cdef int count  # of lines
    cdef int* start  # by line, and one more: its first entry
    cdef int* index  # by entry: its place in the line, which may recur
    cdef double* high  # by entry
    cdef double* low  # by entry
