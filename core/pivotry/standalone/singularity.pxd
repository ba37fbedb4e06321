from pivotry.basis.factored cimport FactoredBasis


cdef int dependent_by_rounding(FactoredBasis lu) except -2
