# The four triangular solves. A vector keeps a history for each, under these numbers.
cdef enum:
    FTRAN_LOWER = 0
    FTRAN_UPPER = 1
    BTRAN_UPPER = 2
    BTRAN_LOWER = 3
