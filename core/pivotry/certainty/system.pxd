cimport cython

from pivotry.memory cimport Arena
from pivotry.simplex.inverse cimport Inverse


@cython.final
cdef class System:
    cdef Arena arena  # owns the arrays that are not the model's
    cdef object model
    cdef object engine  # None, or one whose factors may serve
    cdef object monitor  # the clock and Ctrl-C
    cdef int columns
    cdef int total  # columns and rows
    cdef int* start  # the model's matrix, by columns
    cdef int* index
    cdef double* entry
    cdef double* rest  # by entry: its decimal remainder, if its column is `known`
    cdef signed char* known  # by column
    cdef double* lower  # by variable
    cdef double* upper
    cdef signed char* status  # by variable; FREE for any nonbasic one that is at no bound
    cdef bint regular  # False once the statuses have turned out to be no basis
    cdef Inverse inverse  # None until a solve is needed
    cdef int* position  # by basic variable, or NULL until a line of the tableau is needed
    cdef int* row_start  # the matrix by rows, likewise
    cdef int* row_index
    cdef double* row_entry
    cdef int count  # of the variables in the last line of the tableau
    cdef int* listed  # those variables
    cdef double* rate  # by variable: its entry in that line
    cdef double* size  # by variable: what that entry is judged against, or 0 if it is not listed

    cdef void learn(self, int j) noexcept
    cdef bint can_solve(self) except -1
    cdef int line(self, int variable) except -1
    cdef int finish_line(self) except -1
