# Bit scans of a nonzero word, and a hint to the cache: one instruction each on most compilers.
cdef extern from "pivotry_bits.h":
    int trailing_zeros "pivotry_trailing_zeros"(unsigned long long word) noexcept nogil
    int leading_zeros "pivotry_leading_zeros"(unsigned long long word) noexcept nogil
    void prefetch "pivotry_prefetch"(const void* address) noexcept nogil


cdef inline unsigned long long bit(long position) noexcept nogil:
    return (<unsigned long long>1) << (position & 63)


cdef inline int first_bit(unsigned long long word, bint ascending) noexcept nogil:
    return trailing_zeros(word) if ascending else 63 ^ leading_zeros(word)
