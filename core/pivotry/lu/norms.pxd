from libc.math cimport fabs

from pivotry.lu.vector cimport SparseVector


cdef inline double largest(SparseVector vector) noexcept nogil:
    """The largest magnitude of an entry."""
    cdef double size = 0.0
    cdef int k
    for k in range(vector.count):
        size = max(size, fabs(vector.value[vector.index[k]]))
    return size
