# How presolve tells a number from its rounding error. Every rule compares through these, for most
# lines that it reads, so they are inline.
from libc.math cimport fabs


cdef inline double rounding(double magnitude) noexcept nogil:
    """The error to expect in a sum of terms of this total size: some fifty roundings."""
    return 1e-14 * magnitude


cdef inline double cancellation(double term) noexcept nogil:
    """What is left of a term that has cancelled. It exceeds `rounding`, as the past is unknown."""
    return 1e-12 * fabs(term)


cdef inline double slight_violation() noexcept nogil:
    """A tenth of the simplex method's tolerance, so that it would not mind such a violation."""
    return 1e-8


cdef inline double widest_tie() noexcept nogil:
    """The simplex method's tolerance. A tie with a larger error could hide what it would mind."""
    return 1e-7


cdef inline double cancel(double first, double second) noexcept nogil:
    """The sum, or zero if all but the last digits cancel."""
    cdef double total = first + second
    return 0.0 if fabs(total) < cancellation(first) else total


cdef inline bint is_violated(double excess, double error) noexcept nogil:
    """Whether the excess is real. A smaller one is left for the simplex method to judge."""
    return excess > error + slight_violation()


cdef inline bint is_nonnegative(double gap, double error) noexcept nogil:
    """A tie counts, unless it is too wide."""
    return gap >= (-error if error < widest_tie() else error)
