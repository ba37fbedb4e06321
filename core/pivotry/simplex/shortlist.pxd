cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Shortlist:
    cdef Arena arena
    cdef int size
    cdef int target
    cdef double* merit
    cdef signed char* listed
    cdef int* items
    cdef double* top
    cdef int count
    cdef int changed
    cdef double cutoff
    cdef bint stale
    cdef bint just_forgotten

    cdef void forget(self) noexcept nogil
    cdef int best_of_all(self) noexcept nogil
    cdef void rebuild(self) noexcept nogil
    cdef void admit(self, int* index, int count) noexcept nogil
    cdef void admit_one(self, int item) noexcept nogil
    cdef int best(self) noexcept nogil
    cdef void shorten(self) noexcept nogil
