cimport cython


@cython.final
cdef class Monitor:
    cdef double deadline  # on the monotonic clock, or infinity
    cdef double next_report  # when `poll` next takes the GIL
    cdef public object report  # called a few times a second, or None
    cdef void* running  # the strategy that is being called, or NULL

    cdef int poll(self) except -1 nogil
