cimport cython

from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.shortlist cimport Shortlist
from pivotry.simplex.state cimport State


@cython.final
cdef class DualSteepestEdge:
    cdef Arena arena  # owns the arrays
    cdef State state  # the basis and its solution
    cdef Shortlist shortlist  # the merits, by position
    cdef double* weight  # by position: the squared norm of its row of the inverse
    cdef SparseVector tau  # the ftran of the leaving row of the inverse

    cdef void reset_weights(self) noexcept nogil
    cdef int compute_weights(self) except -1 nogil
    cdef void follow_factorization(self) noexcept nogil
    cdef void price_all(self) noexcept nogil
    cdef void price(self, int position) noexcept nogil
    cdef int choose(self) noexcept nogil
    cdef bint confirm(self, int position, SparseVector rho) noexcept nogil
    cdef void set_aside(self, int position) noexcept nogil
    cdef void subtract(self, SparseVector change) noexcept nogil
    cdef void advance(self, int position, SparseVector column, double step) noexcept nogil
