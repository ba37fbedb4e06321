cimport cython

from pivotry.simplex.dual cimport DualSimplex
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.primal cimport PrimalSimplex
from pivotry.simplex.state cimport State


@cython.final
cdef class Alternation:
    cdef Pivoting pivoting  # what both methods share
    cdef State state  # the basis and its solution
    cdef object pricing  # the rule in force
    cdef object ratio_test  # likewise
    cdef DualSimplex dual  # whose weights last from run to run
    cdef PrimalSimplex primal  # or None until it is needed
    cdef bint may_perturb  # before a stall calls for it
    cdef bint may_tighten  # a cold start may use implied bounds, and sift
    cdef int turn  # how many have ended in this run
    cdef bint use_primal  # whose turn it is
    cdef long long iterations_before  # the counts when the primal method's turn began
    cdef long long factorizations_before
    cdef double primal_error  # the largest violation of a bound, when last tested
    cdef double dual_error  # the largest wrong-signed reduced cost, likewise

    cdef int use(self, object pricing, object ratio_test) except -1
    cdef int follow(self, Pivoting pivoting) except -1
    cdef int renew_dual(self) except -1 nogil
    cdef int factorize(self, int reason) except -1 nogil
    cdef int begin(self, int method, int stage) except -1 nogil
    cdef int run(self) except -1 nogil
    cdef int begin_turn(self, bint cold, bint phase_one) except -1 nogil
    cdef int end_turn(self, int outcome) except -1 nogil
    cdef int restore(self, int outcome) except -1 nogil
    cdef bint is_optimal(self) noexcept nogil
