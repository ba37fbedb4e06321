# Arithmetic in twice the working precision, for ranging.

cdef struct Number:
    double high
    double low
    double error


# What screens the rooms of a ratio test.
cdef struct Rough:
    double rate  # at which a room changes, by a plain sum
    double slop  # how far off that may be
    double least  # bounds on the room
    double most
    double faint  # the rate below which it matters what a room of zero may hide


# One of a refined solution.
cdef struct Entry:
    double high
    double low
    double moved  # the sum of its corrections' magnitudes
    double last  # the magnitude of the latest
    double error  # an estimate, on the safe side
    double dust  # the part of a sum that it may leave where the truth is zero


# The first 26 bits. Products of such halves are exact (Dekker, 1971), and need no call of `fma`.
cdef inline double upper_half(double a) noexcept nogil:
    cdef double spread = 134217729.0 * a
    return spread - (spread - a)


# A number of twice the working precision is a double, `high`, and what that leaves off, `low`.
cdef inline void add_product(
    double* high, double* low, double a, double a_low, double b, double b_low
) noexcept nogil:
    cdef double product = a * b
    cdef double total = high[0] + product
    cdef double taken = total - high[0]
    cdef double lost = (high[0] - (total - taken)) + (product - taken)
    cdef double a1 = upper_half(a), b1 = upper_half(b)
    cdef double cut = (((a1 * b1 - product) + a1 * (b - b1)) + (a - a1) * b1) + (a - a1) * (b - b1)
    low[0] += lost + (cut + (a * b_low + a_low * b))
    high[0] = total


# Afterwards `high` is the double nearest to the sum.
cdef inline void add(double* high, double* low, double amount) noexcept nogil:
    cdef double total = high[0] + amount
    cdef double taken = total - high[0]
    cdef double rest = low[0] + ((high[0] - (total - taken)) + (amount - taken))
    high[0] = total + rest
    taken = high[0] - total
    low[0] = (total - (high[0] - taken)) + (rest - taken)
