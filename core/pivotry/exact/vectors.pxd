from pivotry.exact.meter cimport Meter


cpdef int subtract(list vector, dict line, object multiple, Meter meter) except -1
cpdef object less_product(object value, dict line, list vector, Meter meter)
cpdef list multiply(list vector, object factor, Meter meter)
