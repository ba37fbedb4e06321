# Raise this whenever a shipped .pxd changes its fields or methods. A compiled strategy records it
# as `interface = INTERFACE_VERSION`, and is refused by a Pivotry with another number.
cdef enum:
    INTERFACE_VERSION = 1


cdef class Strategy:
    cdef readonly dict options
