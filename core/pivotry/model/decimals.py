"""The numbers that were meant.

A number of up to 14 significant digits was *written*, and stands for that decimal: 0.1 is a tenth.
A longer one, such as 0.30000000000000004, was *computed*, and its last digits mean nothing.
"""

import cython
from cython.cimports.libc.math import NAN, fabs, fma
from cython.cimports.libc.string import memcpy

# A written number, times some power of ten, is a whole one below this.
WRITTEN = cython.declare(cython.double, 1e14)
# Adding this and taking it away again rounds to a whole number.
ROUNDER = cython.declare(cython.double, 1.5 * 2.0**52)
# Up to 1e22, powers of ten are doubles.
EXACT_POWERS = cython.declare(cython.int, 22)
POWERS = cython.declare(cython.double[23], [10.0**k for k in range(23)])  # type: ignore[misc, valid-type]


def remainder(number: cython.double) -> cython.double:
    """What a finite number lacks of the decimal that was written, or NaN if it was computed."""
    size = fabs(number)
    if size < WRITTEN and (size + ROUNDER) - ROUNDER == size:
        return 0.0
    bits: cython.longlong = 0
    memcpy(cython.address(bits), cython.address(size), cython.sizeof(cython.double))
    # The decimal place of the 14th digit, or the one after it. 1233 / 4096 is about log10(2).
    place: cython.int = 13 - (((bits >> 52) - 1023) * 1233 >> 12)
    if not -EXACT_POWERS < place <= 2 * EXACT_POWERS:
        return NAN
    if place <= 0:
        power: cython.double = POWERS[(1 if size >= WRITTEN * POWERS[-place] else 0) - place]
        whole: cython.double = (number / power + ROUNDER) - ROUNDER
        return fma(whole, power, -number) if whole * power == number else NAN
    part, lost, first = number, 0.0, 1.0
    if place > EXACT_POWERS:
        first, place = POWERS[place - EXACT_POWERS], EXACT_POWERS
        part, lost = number * first, fma(number, first, -number * first)
    power = POWERS[place - (1 if fabs(part) * POWERS[place] >= WRITTEN else 0)]
    whole = (part * power + ROUNDER) - ROUNDER
    rest: cython.double = -(fma(part, power, -whole) + lost * power) / (first * power)
    return rest if number + rest == number else NAN
