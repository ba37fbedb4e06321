cimport cython


@cython.final
cdef class Meter:
    cdef object poll
    cdef double budget
    cdef public long long pivots
    cdef readonly double spent
    cdef double due  # when to poll next, or to find the budget spent
    cdef long long unpriced  # operations that wait for a sample of their operands
    cdef double longest  # the bytes of the longest operand so far
    cdef double room  # the bytes that may yet be taken before memory is looked at again

    cpdef int spend(self, double amount) except -1
    cpdef int operate(self, long long count, object operand) except -1
    cpdef int reserve(self, double count, double bits) except -1
    cpdef int find_room(self, double size) except -1
