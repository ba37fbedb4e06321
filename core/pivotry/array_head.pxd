# How every NumPy array begins: `PyArrayObject_fields`, which is part of NumPy's binary interface.

from cpython.object cimport PyObject


cdef struct ArrayHead:
    PyObject head  # as of any Python object
    void* data  # the first item
    int dimensions  # how many there are
    void* shape  # a length for each
    void* strides  # a step in bytes for each
    void* base  # the object that owns the data, if another does
    void* dtype  # the object that describes an item
    int flags  # a sum of those below, among others

cdef enum:
    C_CONTIGUOUS = 0x1
    WRITEABLE = 0x400
