cimport cython


@cython.final
cdef class Roundings:
    cdef public str first  # the note on the first rounded number, or ""

    cdef int read(self, const char* text, int size, double value, int line) except -1
    cpdef double add(self, double a, double b, object place) except? -1
