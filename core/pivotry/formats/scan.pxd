cimport cython

from pivotry.memory cimport Arena


cdef int scan_number(const char* text, double* value, bint fortran) except -1


@cython.final
cdef class Names:
    cdef Arena arena
    cdef bytes owner
    cdef const char* text
    cdef int* spans
    cdef unsigned long long* slots
    cdef size_t mask
    cdef unsigned long long seed
    cdef int count

    cdef bint matches(self, int index, int begin, int size) noexcept
    cdef unsigned long long* slot_of(self, int begin, int size, unsigned long long code) noexcept
    cdef int find(self, int begin, int size) noexcept
    cdef int add(self, int begin, int size) except -1
    cdef int grow(self) except -1
    cpdef list strings(self)


@cython.final
cdef class Entries:
    cdef Arena arena
    cdef int* rows
    cdef int* columns
    cdef int* lines
    cdef double* values
    cdef int count
    cdef int capacity

    cdef int add(self, int row, int column, double value, int line) except -1
    cdef int* sort(self, int* order, int* keys, int size) except NULL
