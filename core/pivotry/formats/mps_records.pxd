cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Records:
    cdef Arena arena
    cdef bytes owner
    cdef const char* text
    cdef int layout
    cdef int line
    cdef int line_begin
    cdef int line_end
    cdef int position
    cdef int count
    cdef int* begin
    cdef int* size

    cdef bint advance(self) noexcept
    cdef int cut_fixed(self) except -1
    cdef int column_offset(self, int column) noexcept
    cdef bint starts_late(self, int field) noexcept
    cdef bint is_number(self, int field) except -1
    cdef double number(self, int field) except? -1
    cdef str word(self, int field)
    cdef str rest(self, int field)
    cdef object unexpected(self, str expected)
