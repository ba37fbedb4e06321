# What we use of NumPy's binary interface, so that a build needs none of its headers.

from cpython.object cimport PyObject


# How every array begins: `PyArrayObject_fields`.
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

# `PyArray_NewFromDescr`, which takes over a reference to `dtype`, and its place in `_ARRAY_API`.
ctypedef object (*NewArray)(
    object cls, object dtype, int dimensions, Py_ssize_t* shape,
    void* strides, void* data, int flags, void* source
)

cdef enum:
    NEW_ARRAY = 94
