# How presolve tells a number from its rounding error. Every rule compares through these, for most
# lines that it reads, so they are inline. None is absolute: a `unit` is the size of the problem's
# typical bound or cost, as units.py measures it.
from libc.math cimport fabs


cdef inline double rounding(double magnitude) noexcept nogil:
    """The error to expect in a sum of terms of this total size: some fifty roundings."""
    return 1e-14 * magnitude


cdef inline double cancellation(double term) noexcept nogil:
    """What is left of a term that has cancelled. It exceeds `rounding`, as the past is unknown."""
    return 1e-12 * fabs(term)


cdef inline double slight_violation(double unit) noexcept nogil:
    """A violation this small may come from the rounding of the data, and does not stop presolve."""
    return 1e-10 * unit


cdef inline double widest_tie(double unit) noexcept nogil:
    """A tie with a larger error, as beside a huge bound, could hide a real difference."""
    return 1e-7 * unit


cdef inline double cancel(double first, double second) noexcept nogil:
    """The sum, or zero if all but the last digits cancel."""
    cdef double total = first + second
    return 0.0 if fabs(total) < cancellation(first) else total


cdef inline bint is_violated(double excess, double error, double unit) noexcept nogil:
    """Whether the excess is real. A smaller one is left for the simplex method to judge."""
    return excess > error + slight_violation(unit)


cdef inline bint is_nonnegative(double gap, double error, double unit) noexcept nogil:
    """A tie counts, unless it is too wide."""
    return gap >= (-error if error < widest_tie(unit) else error)
