cdef inline double min_pivot() noexcept nogil:
    """In a scaled basis, a column with no entry this large is taken for a dependent one."""
    return 1e-11


cdef inline double cancellation() noexcept nogil:
    """In a scaled model, a result of at most this is taken for a zero with rounding error."""
    return 1e-14
