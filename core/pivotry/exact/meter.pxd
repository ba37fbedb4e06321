cimport cython


@cython.final
cdef class Meter:
    cdef object poll
    cdef double budget
    cdef public long long pivots
    cdef readonly double spent
    cdef double due  # when to poll next, or to find the budget spent
    cdef long long unpriced  # operations that wait for a sample of their operands

    cpdef int spend(self, double amount) except -1
    cpdef int operate(self, long long count, object operand) except -1
