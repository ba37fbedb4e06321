from pivotry.lu.factorization cimport Factorization


cdef int dependent_by_rounding(Factorization lu) except -2
