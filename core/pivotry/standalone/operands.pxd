from pivotry.lu.vector cimport SparseVector


cdef object as_dense(object data, str what)
cdef int read_column(object column, SparseVector vector) except -1
