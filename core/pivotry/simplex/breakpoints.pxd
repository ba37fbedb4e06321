cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Breakpoints:
    cdef Arena arena  # owns the arrays
    cdef int count  # of breakpoints
    cdef int* item  # by breakpoint: the caller's number for it
    cdef double* gap  # by breakpoint: the distance to it, which is negative if already overshot
    cdef double* rate  # by breakpoint: how fast a step closes the gap, which is the pivot's size
    cdef double* span  # by item, and the caller's: the slope lost in passing it, per unit of rate
    cdef int* passed  # the items that the chosen step passes
    cdef int passed_count  # of those items
    cdef int* group_end  # group g, from 1, is the breakpoints from group_end[g - 1] to this
    cdef double slope_left  # after the last group that was looked at

    cdef int choose(self, double slope, double tolerance) noexcept nogil
    cdef double harris_bound(self, int first, int last, double tolerance) noexcept nogil
    cdef int take_within(self, int first, int last, double step) noexcept nogil
    cdef double slope_change(self, int first, int last) noexcept nogil
    cdef int skip_ahead(self, int first, int last) noexcept nogil
    cdef int largest_rate(self, int first, int last) noexcept nogil
    cdef int stable_choice(self, int groups, double tolerance) noexcept nogil
