cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class SparseVector:
    cdef Arena arena
    cdef int size
    cdef int room
    cdef int count
    cdef int* index
    cdef double* value
    cdef double tiny
    cdef double density[4]
    cdef double line_length[4]
    cdef unsigned long long* marks
    cdef unsigned long long* marked_words

    cdef int reserve(self, int room) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void set_unit(self, int position) noexcept nogil
    cdef void copy_from(self, SparseVector other) noexcept nogil
    cdef void record_density(self, int stage, int size) noexcept nogil
    cdef void reindex(self) noexcept nogil
    cdef double squared_norm(self) noexcept nogil
    cdef object to_array(self)
    cdef int from_array(self, object array) except -1
