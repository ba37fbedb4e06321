# A variable's value or price, and where it must be.
cdef struct Variable:
    double high  # it is high + low
    double low
    double terms  # if it is a sum, that of its terms' magnitudes
    double rough  # likewise, of the terms that have a computed number
    double lower  # its interval, which is a point if the basis pins it
    double upper
