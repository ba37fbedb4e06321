cimport cython

from pivotry.memory cimport Arena


cdef int EXACT_POWER  # the largest power of ten that a double holds exactly
cdef double* POWERS_OF_TEN  # from 1 up to that

cdef int scan_number(const char* text, double* value, bint fortran) except -1


@cython.final
cdef class Names:
    cdef Arena arena  # owns the arrays below
    cdef bytes owner  # keeps `text` alive
    cdef const char* text  # the whole file, in UTF-8, up to a NUL
    cdef int* spans  # the offset and the size of each name, in pairs
    cdef unsigned long long* slots  # the hash table, in pairs of words
    cdef size_t mask  # the number of slots, a power of two, less one
    cdef unsigned long long seed  # the first state of the hash function
    cdef int count  # the names so far

    cdef bint matches(self, int index, int begin, int size) noexcept
    cdef unsigned long long* slot_of(self, int begin, int size, unsigned long long code) noexcept
    cdef int find(self, int begin, int size) noexcept
    cdef int add(self, int begin, int size) except -1
    cdef int grow(self) except -1
    cpdef list strings(self)


@cython.final
cdef class Entries:
    cdef Arena arena  # owns the arrays below
    cdef int* rows  # the row of each entry
    cdef int* columns  # its column
    cdef int* lines  # the line that gave it, for errors
    cdef double* values  # its coefficient
    cdef int count  # the entries so far
    cdef int capacity  # the entries that the arrays have room for

    cdef int add(self, int row, int column, double value, int line) except -1
    cdef int* sort(self, int* order, int* keys, int size) except NULL
