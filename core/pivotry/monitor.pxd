cimport cython


@cython.final
cdef class Monitor:
    cdef double deadline
    cdef double next_report
    cdef public object report
    cdef void* running

    cdef int poll(self) except -1 nogil
