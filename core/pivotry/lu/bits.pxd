# Bit scans of a nonzero word, and a hint to the cache: one instruction each with GCC and Clang.
cdef extern from *:
    int trailing_zeros "__builtin_ctzll"(unsigned long long word) noexcept nogil
    int leading_zeros "__builtin_clzll"(unsigned long long word) noexcept nogil
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil


cdef inline unsigned long long bit(long position) noexcept nogil:
    return (<unsigned long long>1) << (position & 63)


cdef inline int first_bit(unsigned long long word, bint ascending) noexcept nogil:
    return trailing_zeros(word) if ascending else 63 ^ leading_zeros(word)
