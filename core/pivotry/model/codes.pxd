# The numbers of BasisStatus, for compiled code.
cdef enum:
    BASIC = 0
    AT_LOWER = 1
    AT_UPPER = 2
    FREE = 3  # nonbasic at zero, with no finite bound
