cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.shortlist cimport Shortlist
from pivotry.simplex.state cimport State


@cython.final
cdef class Devex:
    cdef Arena arena
    cdef State state
    cdef Shortlist shortlist
    cdef double* weight
    cdef signed char* reference
    cdef int misses

    cdef void restart(self) noexcept nogil
    cdef void price_all(self) noexcept nogil
    cdef void price(self, int* index, int count) noexcept nogil
    cdef int choose(self) noexcept nogil
    cdef void set_aside(self, int variable) noexcept nogil
    cdef void update(
        self, int entering, int position, SparseVector column, PivotRow row
    ) noexcept nogil
