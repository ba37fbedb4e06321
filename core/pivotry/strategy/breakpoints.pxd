from pivotry.memory cimport Arena


cdef class Breakpoints:
    cdef Arena arena  # Owns the arrays.
    cdef int room  # How many breakpoints they can hold.
    cdef readonly int count  # How many there are: at least one.
    cdef readonly double slope  # Of the objective along the step, before any breakpoint.
    cdef readonly double tolerance  # How far a breakpoint may be overshot.
    # A rule may reorder the next three together.
    cdef int* item  # By breakpoint: the engine's number for it.
    cdef double* gap  # By breakpoint: the distance to it, which is negative if already overshot.
    cdef double* rate  # By breakpoint: how fast a step closes the gap, which is the pivot's size.
    cdef double* span  # By item: the slope lost in passing it, per unit of rate. Infinity blocks.
    cdef int passed  # A rule may say that this many at the front are passed, however narrowly.
    cdef int* scratch  # Room for count + 2 numbers, for the rule's own use.
    cdef int* basic  # In the primal method, by position: its variable. Otherwise NULL.
    cdef int rows  # In the primal method, an item is its position, or this much more.
    cdef object owner  # What keeps `span` and `basic` alive.
    cdef object gap_view  # For Python: an array over all of `gap`, or None until it is asked for.
    cdef object rate_view  # Likewise.

    cdef int reserve(self, int room) except -1
    cdef int variable(self, int breakpoint) noexcept nogil
