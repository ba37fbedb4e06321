cdef inline double uniform(unsigned long long seed, long index) noexcept nogil:
    """A number in [0, 1) that depends on the seed and the index alone: SplitMix64's mixer."""
    cdef unsigned long long z = (seed * 0x100000001B3ULL + index + 1) * 0x9E3779B97F4A7C15ULL
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return <long long>(z >> 11) * (1.0 / 9007199254740992.0)
