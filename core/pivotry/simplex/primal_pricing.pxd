cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.shortlist cimport Shortlist
from pivotry.simplex.state cimport State


@cython.final
cdef class Devex:
    cdef Arena arena  # owns the arrays
    cdef State state  # the basis and its solution
    cdef Shortlist shortlist  # the merits, by variable
    cdef double* weight  # by nonbasic variable: the estimated squared length of its edge
    cdef signed char* reference  # by variable: whether it was nonbasic at the restart
    cdef int misses  # entering variables whose weights were far too large, since the restart

    cdef void restart(self) noexcept nogil
    cdef void price_all(self) noexcept nogil
    cdef void price(self, int* index, int count) noexcept nogil
    cdef int choose(self) noexcept nogil
    cdef void set_aside(self, int variable) noexcept nogil
    cdef void update(
        self, int entering, int position, SparseVector column, PivotRow row
    ) noexcept nogil
