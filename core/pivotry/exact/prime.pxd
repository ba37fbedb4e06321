# A prime below 2**31, so that two products of residues fit in a word, and far from any number
# that a model is likely to hold. As a constant, it lets the compiler divide by multiplying.
cdef extern from *:
    const long long P "2147470007LL"
