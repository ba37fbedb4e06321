from pivotry.basis.factored cimport FactoredBasis
from pivotry.lu.vector cimport SparseVector
from pivotry.memory cimport Arena
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.shortlist cimport Shortlist
from pivotry.simplex.state cimport State
from pivotry.strategy.candidates cimport Candidates
from pivotry.strategy.pricing cimport Pricing


cdef class Pricer(Candidates):
    cdef Arena arena  # owns the arrays
    cdef Pivoting pivoting  # what both methods share
    cdef State state  # the basis and its solution
    cdef FactoredBasis lu  # the factors of the basis
    cdef Shortlist shortlist  # the merits
    cdef Pricing rule  # the strategy
    cdef object python_start  # its bound `start` if that is written in Python, or else None
    cdef object python_choose  # likewise
    cdef object python_update  # likewise
    cdef bint started  # the rule has been started, and has served no other method since
    cdef int kept  # the choice that a pause has put back, or -1
    cdef int solves  # that the rule has made while it starts
    cdef int retractions  # choices that it has taken back in a row

    cdef int use(self, Pricing rule) except -1
    cdef void forget(self) noexcept nogil
    cdef int start(self, bint cold) except -1 nogil
    cdef int choose(self) except -2 nogil
    cdef int put_back(self, int item) noexcept nogil
    cdef int update(self, int position, int entering) except -1 nogil
    cdef int take_weights(self, object weights, str method) except -1
    cdef void set_aside(self, int item) noexcept nogil
    cdef void price_all(self) noexcept nogil
    cdef void follow_factorization(self) noexcept nogil
    cdef int c_solve(self, SparseVector vector, bint transposed) except -1 nogil
    cdef double c_dot(self, SparseVector vector, int variable) noexcept nogil
    cdef int require_turn(self) except -1
