cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Lines:
    cdef Arena arena  # owns the arrays below
    cdef bint has_values  # if not, this is a pattern and `value` is NULL
    cdef int room  # how many lines the arrays can hold
    cdef Py_ssize_t used  # where the free tail of the entries begins
    cdef Py_ssize_t capacity  # how many entries the arrays can hold
    cdef int* start  # by line: its first entry
    cdef int* end  # by line: one past its last entry
    cdef int* limit  # by line: how far `end` may go before the line must move
    cdef int* index  # by entry: the line that crosses there
    cdef double* value  # by entry
    cdef bint lent  # whether Python has had views, so that outgrown entries may not be freed

    cdef int reserve_lines(self, int room) except -1 nogil
    cdef int reserve(self, Py_ssize_t extra) except -1 nogil
    cdef int move_entries(self, Py_ssize_t capacity) except -1 nogil
    cdef void close(self, int line, int end) noexcept nogil
    cdef void empty(self, int lines) noexcept nogil
    cdef int lay_out(self, int lines, int* counts, int spare) except -1 nogil
    cdef int widen(self, int line, int extra) except -1 nogil
    cdef int append(self, int line, int index, double value) except -1 nogil
    cdef int find(self, int line, int index) noexcept nogil
    cdef void remove_at(self, int line, int entry) noexcept nogil
    cdef int mirror(self, Lines crossing, int line) except -1 nogil
    cdef void unmirror(self, Lines crossing, int line) noexcept nogil
    cdef int transpose(self, Lines crossing, int lines) except -1 nogil
    cdef object view(self, int lines)
    cdef object copy(self, int lines)
    cdef object to_scipy(self, int lines)
