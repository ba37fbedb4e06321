cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class SparseVector:
    cdef Arena arena  # owns the arrays below
    cdef int size  # the length of the vector
    cdef int room  # how many positions the arrays can hold, for factors with borders
    cdef int count  # the length of `index`, or -1 if a paired solve has not listed the nonzeros
    cdef int* index  # the position of every nonzero, once, and perhaps of some zeros
    cdef double* value  # dense
    cdef double tiny  # a solve drops results of at most this
    cdef double density[4]  # a running mean for each stage: forward L and U, backward U and L
    cdef double line_length[4]  # likewise, of the lines that the nonzeros met
    cdef unsigned long long* marks  # a bitmap of positions, all zero between solves
    cdef unsigned long long* marked_words  # a bitmap of its words, likewise

    cdef int reserve(self, int room) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void set_unit(self, int position) noexcept nogil
    cdef void copy_from(self, SparseVector other) noexcept nogil
    cdef void record_density(self, int stage, int size) noexcept nogil
    cdef void reindex(self) noexcept nogil
    cdef double squared_norm(self) noexcept nogil
    cdef object to_array(self)
    cdef int from_array(self, object array) except -1
