# Raise this whenever a public .pxd changes its declarations. A compiled strategy records it
# as `interface = INTERFACE_VERSION`, and is refused by a Pivotry with another number.
cdef enum:
    INTERFACE_VERSION = 3
    # tests/test_compiled_interface.py holds the public files to the last of these lines.
    # Digest of version 1: 2cfdfe22bd2d441d
    # Digest of version 2: 548029ca6b1d96ba


cdef class Strategy:
    cdef readonly dict options  # Every option's value, by its name.
