cimport cython

from pivotry.simplex.state cimport State


@cython.final
cdef class Watchdog:
    cdef State state  # whose objective is watched, and whose tolerances may be loosened
    cdef long long next_look  # the count of iterations at which the objective is looked at next
    cdef long long give_up_at  # the count beyond which the run is going nowhere
    cdef double objective  # at the last look
    cdef int troubles  # factorizations since the last look that lost accuracy called for
    cdef int loosenings  # in this run

    cdef void start(self, long long iterations) noexcept nogil
    cdef bint gives_up(self, long long iterations) noexcept nogil
    cdef bint has_moved(self) noexcept nogil
