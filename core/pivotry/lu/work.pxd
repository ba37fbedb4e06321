# What solves cost, in units of about one multiply-add, and the densities that choose their kernels.
# Updaters with solves of their own use the same figures, so that policies treat all alike.


cdef inline double line_work() noexcept nogil:
    """Starting on a line costs a mispredicted branch or two."""
    return 10.0


cdef inline double scan_work() noexcept nogil:
    """Testing one position for zero."""
    return 0.5


cdef inline double dense() noexcept nogil:
    """Above this expected density, testing every position is cheaper than keeping a bitmap."""
    return 0.2


cdef inline double hyper_sparse() noexcept nogil:
    """Below this one, most words of a bitmap are empty."""
    return 1.0 / 128
