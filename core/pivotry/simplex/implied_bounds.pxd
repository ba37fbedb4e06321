cimport cython

from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.state cimport State


@cython.final
cdef class ImpliedBounds:
    cdef State state  # whose working bounds are tightened, and whose arena owns the arrays
    cdef PivotRow row  # has the matrix by rows
    cdef double* lower  # by variable: the bound found so far; NULL before `find`
    cdef double* upper  # likewise
    cdef int* queue  # the rows to look at, in a ring
    cdef signed char* queued  # by row: whether it is in the queue
    cdef int head  # of the queue
    cdef int waiting  # its length
    cdef double work  # entries looked at

    cdef int find(self) except -1 nogil
    cdef void use(self) noexcept nogil
