from pivotry.lu.vector cimport SparseVector
from pivotry.simplex.pricer cimport Pricer


cdef class DualPricer(Pricer):
    cdef void price_all(self) noexcept nogil
    cdef void price(self, int position) noexcept nogil
    cdef int confirm(self, int position) except -1 nogil
    cdef void move(self, SparseVector column, double step) noexcept nogil
