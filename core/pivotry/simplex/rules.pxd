cdef object serving(object rule, str method)
cdef object in_python(object rule, object base, str method)
cdef int as_index(object rule, object answer, int size) except -2
