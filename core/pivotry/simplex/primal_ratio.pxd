cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.breakpoints cimport Breakpoints
from pivotry.simplex.state cimport State


@cython.final
cdef class Harris:
    cdef Arena arena  # owns the arrays
    cdef State state  # the basis and its solution
    cdef Breakpoints breakpoints  # its items are bounds of positions
    cdef double* span  # by item: infinite if it blocks, and 1 if it may be passed
    cdef double step  # to the chosen bound; negative if that is overshot, infinite if none blocks
    cdef int status  # the bound at which the leaving variable comes to rest

    cdef int choose(
        self, SparseVector column, double direction, double slope, double min_pivot, bint phase_one
    ) noexcept nogil
