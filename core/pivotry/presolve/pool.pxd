cimport cython

from pivotry.memory cimport Arena


@cython.final
cdef class Pool:
    cdef Arena arena  # owns the blocks
    cdef char* free  # the unused end of the newest block
    cdef size_t left  # its length in bytes
    cdef size_t block_size  # that of the whole block

    cdef void* take(self, size_t size) except NULL nogil
