cpdef double remainder(double number) noexcept
