from pivotry.exact.work cimport Work


cpdef int subtract(list vector, dict line, object multiple, Work work) except -1
cpdef object less_product(object value, dict line, list vector, Work work)
cpdef list multiply(list vector, object factor, Work work)
