cpdef double stand_in(double smallest) noexcept nogil
