# Harris's two passes, over the breakpoints from `first` to just before `last`.
from libc.math cimport INFINITY

from pivotry.strategy.breakpoints cimport Breakpoints


cdef inline double harris_bound(Breakpoints points, int first, int last) noexcept nogil:
    """The longest step that overshoots none of them by more than the tolerance."""
    cdef double* gap = points.gap
    cdef double* rate = points.rate
    cdef double bound = INFINITY, tolerance = points.tolerance
    cdef int k
    for k in range(first, last):
        if gap[k] + tolerance < bound * rate[k]:
            bound = (gap[k] + tolerance) / rate[k]
    # A little longer, so that rounding cannot leave out the breakpoint that set it.
    return max(bound, 0.0) * (1.0 + 1e-14)


cdef inline int take_within(Breakpoints points, int first, int last, double step) noexcept nogil:
    """Move those that this step reaches to the front, and return their end."""
    cdef int* item = points.item
    cdef double* gap = points.gap
    cdef double* rate = points.rate
    cdef int k
    for k in range(first, last):
        if gap[k] <= step * rate[k]:
            item[first], item[k] = item[k], item[first]
            gap[first], gap[k] = gap[k], gap[first]
            rate[first], rate[k] = rate[k], rate[first]
            first += 1
    return first


cdef inline int largest_pivot(Breakpoints points, int first, int last) noexcept nogil:
    cdef int k, best = first
    for k in range(first + 1, last):
        if points.rate[k] > points.rate[best]:
            best = k
    return best
