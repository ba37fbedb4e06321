cdef inline Py_ssize_t with_headroom(Py_ssize_t count) noexcept nogil:
    """What to allocate for a count that creeps up, as with each update, so that moves are rare."""
    return count + count // 8 + 64
