cimport cython


@cython.final
cdef class Retry:
    cdef bint verified  # the values have been refined since the last step
    cdef bint set_aside  # some candidates were passed over for their poor pivots
    cdef bint lenient  # only such candidates are left, so a poor pivot will do
    cdef int setbacks  # refusals and repairs that retrying did not cure, in this run of the engine

    cdef void start(self) noexcept nogil
    cdef void stepped(self) noexcept nogil
    cdef void repriced(self, bint refined) noexcept nogil
    cdef bint out_of_candidates(self) noexcept nogil
