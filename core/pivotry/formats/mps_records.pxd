cimport cython

from pivotry.formats.digits cimport Roundings
from pivotry.memory cimport Arena


@cython.final
cdef class Records:
    cdef Arena arena  # owns the arrays below
    cdef bytes owner  # keeps `text` alive
    cdef const char* text  # the whole file, in UTF-8, up to a NUL
    cdef int layout  # FREE, FIXED_CHARACTERS or FIXED_BYTES
    cdef int line  # the number of the current line, from 1
    cdef int line_begin  # the offset of its first byte
    cdef int line_end  # the offset of its line feed
    cdef int position  # the offset of the next line
    cdef int count  # the fields on the current line
    cdef int* begin  # the offset of each field
    cdef int* size  # the length of each field, in bytes
    cdef Roundings roundings  # of the numbers so far

    cdef bint advance(self) noexcept
    cdef int cut_fixed(self) except -1
    cdef int column_offset(self, int column) noexcept
    cdef bint starts_late(self, int field) noexcept
    cdef bint is_number(self, int field) except -1
    cdef double number(self, int field, bint may_round=*) except? -1
    cdef str word(self, int field)
    cdef str rest(self, int field)
    cdef object unexpected(self, str expected)
