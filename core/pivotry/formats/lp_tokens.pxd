cimport cython

from pivotry.formats.digits cimport Roundings


@cython.final
cdef class Tokens:
    cdef bytes owner  # keeps `text` alive
    cdef const char* text  # the whole file, in UTF-8, up to a NUL
    cdef int dialect  # where a name ends: CPLEX, HYPHENS or GUROBI
    cdef int kind  # of the current token, from lp_codes
    cdef int begin  # its offset in `text`
    cdef int size  # its length in bytes, without a label's colon
    cdef double value  # of a number, a sign or a comparison
    cdef int line  # its line, from 1
    cdef bint starts_line  # no token comes before it on that line
    cdef int position  # the offset from which the next token is sought
    cdef Roundings roundings  # of the numbers so far
    cdef readonly bint sign_touches_name  # seen so far: `x-y`, which the dialects read differently
    cdef readonly bint is_tight  # seen so far: `2x`, `-x` or `x<=1`, which Gurobi never writes
    cdef readonly bint has_spaced_sign  # seen so far: `x + y`
    cdef readonly str glued  # the first word such as `2x`, a term here and a name to Gurobi
    cdef readonly str unbalanced  # the first name with a bracket that has no partner

    cdef int advance(self) except -1
    cdef int skip_space(self) noexcept
    cdef int read_comparison(self, int at) noexcept
    cdef int read_number(self, int at) except -1
    cdef bint is_signed_name(self, int at) except -1
    cdef int read_name(self, int at) except -1
    cdef bint is_symbol(self, char symbol) noexcept
    cdef str word(self)
    cdef object unexpected(self, str expected, str cause=*)
