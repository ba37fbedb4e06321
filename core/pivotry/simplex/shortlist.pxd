cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Shortlist:
    cdef Arena arena  # owns the arrays
    cdef int size  # how many items there are
    cdef int target  # the length that `shorten` aims at
    cdef double* merit  # by item, and written by the caller: zero if it is no candidate
    cdef signed char* listed  # by item: whether it is in `items`
    cdef int* items  # the list
    cdef double* top  # the best merits of the sample in `shorten`, in falling order
    cdef int count  # the length of the list
    cdef int changed  # merits admitted since the last choice
    cdef double cutoff  # no item off the list has a greater merit
    cdef bint stale  # the list is not kept up, and must be rebuilt before use
    cdef bint just_forgotten  # no choice was made since `forget`

    cdef void forget(self) noexcept nogil
    cdef int best_of_all(self) noexcept nogil
    cdef void rebuild(self) noexcept nogil
    cdef void admit(self, int* index, int count) noexcept nogil
    cdef void admit_one(self, int item) noexcept nogil
    cdef int best(self) noexcept nogil
    cdef void shorten(self) noexcept nogil
