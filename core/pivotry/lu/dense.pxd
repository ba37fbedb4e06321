cimport cython

from pivotry.lu.elimination cimport Elimination
from pivotry.memory cimport Arena


@cython.final
cdef class DenseFinish:
    cdef Arena arena  # owns `lower`
    cdef Elimination elimination  # whose active submatrix this finishes, and lends it arrays
    cdef int size  # the order of the dense matrix
    cdef int room  # the largest order that `lower` can hold
    cdef int done  # pivots taken so far
    cdef double* lower  # the `done` columns of L, of `size` entries each
    cdef int* rows  # the active row at each place
    cdef int* columns  # the active columns, from the shortest up
    cdef int* place  # the inverse of `rows`

    cdef int gather(self) except -1 nogil
    cdef int take_column(self, int k) except -1 nogil
    cdef void apply_lower(self, double* x) noexcept nogil
    cdef int pivot(self, int column, double* x) except -1 nogil
    cdef int finish(self) except -1 nogil
