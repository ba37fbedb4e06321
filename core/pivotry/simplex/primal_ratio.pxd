cimport cython

from pivotry.simplex.step cimport Step


@cython.final
cdef class PrimalStep(Step):
    cdef double length  # to the chosen bound; negative if that is overshot, infinite if none blocks
    cdef int status  # the bound at which the leaving variable comes to rest

    cdef int choose(
        self, double direction, double slope, double min_pivot, bint phase_one
    ) except -2 nogil
    cdef int gather(self, double direction, double min_pivot, bint phase_one) noexcept nogil
