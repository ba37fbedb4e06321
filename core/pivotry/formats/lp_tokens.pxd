cimport cython


@cython.final
cdef class Tokens:
    cdef bytes owner
    cdef const char* text
    cdef int dialect
    cdef int kind
    cdef int begin
    cdef int size
    cdef double value
    cdef int line
    cdef bint starts_line
    cdef int position
    cdef readonly bint sign_touches_name
    cdef readonly bint is_tight
    cdef readonly bint has_spaced_sign
    cdef readonly str unbalanced

    cdef int advance(self) except -1
    cdef int skip_space(self) noexcept
    cdef int read_comparison(self, int at) noexcept
    cdef int read_name(self, int at) except -1
    cdef bint is_symbol(self, char symbol) noexcept
    cdef str word(self)
    cdef object unexpected(self, str expected)
