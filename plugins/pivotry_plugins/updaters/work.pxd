cdef inline double entry_work() noexcept nogil:
    """The counted work of adding an entry to the factors or removing one, by row and by column."""
    return 6.0
