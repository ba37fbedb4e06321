cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.breakpoints cimport Breakpoints
from pivotry.simplex.state cimport State


@cython.final
cdef class Harris:
    cdef Arena arena
    cdef State state
    cdef Breakpoints breakpoints
    cdef double* span
    cdef double step
    cdef int status

    cdef int choose(
        self, SparseVector column, double direction, double slope, double min_pivot, bint phase_one
    ) noexcept nogil
