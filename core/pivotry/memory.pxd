cimport cython


@cython.final
cdef class Arena:
    cdef void** head  # the newest of the blocks, which form a doubly linked list

    cdef void* allocate(self, size_t size) except NULL nogil
    cdef void* resize(self, void* data, size_t size) except NULL nogil
    cdef void release(self, void* data) noexcept nogil
    cdef void link(self, void** block) noexcept nogil
    cdef void point_neighbours(self, void** block, void* forward, void* backward) noexcept nogil
    cdef int* ints(self, Py_ssize_t count) except NULL nogil
    cdef double* doubles(self, Py_ssize_t count) except NULL nogil
    cdef signed char* flags(self, Py_ssize_t count) except NULL nogil
    cdef int* resize_ints(self, int* data, Py_ssize_t count) except NULL nogil
    cdef double* resize_doubles(self, double* data, Py_ssize_t count) except NULL nogil


cdef int* ints_of(object array) except? NULL
cdef double* doubles_of(object array) except? NULL
cdef signed char* flags_of(object array) except? NULL

cpdef object frozen(object array)
cdef object new_ints(Py_ssize_t count)
cdef object new_doubles(Py_ssize_t count)
cdef object new_flags(Py_ssize_t count)
cdef object view_ints(object owner, int* data, Py_ssize_t count)
cdef object view_doubles(object owner, double* data, Py_ssize_t count, bint writable)
cdef object copy_ints(int* data, Py_ssize_t count)
cdef object copy_doubles(double* data, Py_ssize_t count)
