from pivotry.simplex.pricer cimport Pricer


cdef class PrimalPricer(Pricer):
    cdef void price_all(self) noexcept nogil
    cdef void price(self, int* index, int count) noexcept nogil
