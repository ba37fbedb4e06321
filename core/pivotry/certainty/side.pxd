cimport cython

from pivotry.certainty.system cimport System
from pivotry.certainty.variable cimport Variable


cdef double NEGLIGIBLE
cdef double INEXACT


@cython.final
cdef class Side:
    cdef System system
    cdef bint dual  # these are prices, not values
    cdef bint ray  # they are a direction, to which the model gives no bounds or costs but zero
    cdef double sense  # -1 to maximize, or else 1
    cdef double* cost  # by column, in the model's own sense
    cdef int first  # the variables from here up to `last` are sums of the others
    cdef int last
    cdef Variable* at  # by variable

    cdef bint is_pinned(self, int k) noexcept
    cdef bint refine(self) except -1
    cdef bint is_broken(self, int k, Side other, double worth) except -1
    cdef bint holds(self, Side other, double worth) except -1
