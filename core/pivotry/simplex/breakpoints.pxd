cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Breakpoints:
    cdef Arena arena
    cdef int count
    cdef int* item
    cdef double* gap
    cdef double* rate
    cdef double* span
    cdef int* passed
    cdef int passed_count
    cdef int* group_end
    cdef double slope_left

    cdef int choose(self, double slope, double tolerance) noexcept nogil
    cdef double harris_bound(self, int first, int last, double tolerance) noexcept nogil
    cdef int take_within(self, int first, int last, double step) noexcept nogil
    cdef double slope_change(self, int first, int last) noexcept nogil
    cdef int skip_ahead(self, int first, int last) noexcept nogil
    cdef int largest_rate(self, int first, int last) noexcept nogil
    cdef int stable_choice(self, int groups, double tolerance) noexcept nogil
