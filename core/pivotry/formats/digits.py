"""Find the first number of a file that loses digits in a double, for an exact solve to report.

An exact solve takes a double for its shortest decimal, so every number of up to 15 digits is safe.
One of 16 or 17 is safe too if it is a double's own print, as 0.10000000000000001 is.
"""

from __future__ import annotations

from decimal import MAX_PREC, Context, Decimal

import cython
from cython.cimports.libc.float import DBL_DIG, DBL_MIN
from cython.cimports.libc.math import fabs, floor, fma, isfinite, log10, rint
from cython.cimports.pivotry.formats.scan import EXACT_POWER, POWERS_OF_TEN

from pivotry.model.rounding import rounded

PRINTED_DIGITS = cython.declare(cython.int, 17)
_EXACT = Context(prec=MAX_PREC, traps=[])


class Roundings:
    def __init__(self) -> None:
        self.first = ""

    def read(
        self, text: cython.p_const_char, size: cython.int, value: cython.double, line: cython.int
    ) -> cython.int:
        """Look at a number of `size` bytes, which was read as `value`."""
        if size <= DBL_DIG and fabs(value) >= DBL_MIN:
            return 0
        if self.first or not isfinite(value) or _is_safe(text, size, fabs(value)):
            return 0
        given = text[:size].decode()
        # Decimal cannot hold every exponent, and makes a zero of one that is far too small.
        decimal = _EXACT.create_decimal(given.lower().replace("d", "e"))
        if value == 0 or decimal != Decimal(repr(value)):
            self.first = rounded(f"line {line}", given, value)
        return 0

    def add(self, a: cython.double, b: cython.double, place: object) -> cython.double:
        """The sum, which may lose digits though both are short: 0.1 + 0.2 is not 0.3.

        `place` is a line, or the name of a row.
        """
        total: cython.double = a + b
        if a == 0 or b == 0 or self.first or not isfinite(total) or _share_digits(a, b, total):
            return total
        if _is_short(a) and _is_short(b):
            exact = _EXACT.add(Decimal(repr(a)), Decimal(repr(b)))
            if exact != Decimal(repr(total)):
                where = f"row {place!r}" if isinstance(place, str) else f"line {place}"
                self.first = rounded(where, f"the sum of {a!r} and {b!r}", total)
        return total


@cython.cfunc
@cython.exceptval(check=False)
def _is_safe(text: cython.p_const_char, size: cython.int, value: cython.double) -> cython.bint:
    """Whether the number is short, or is its double's print. False may only mean unsure."""
    mantissa: cython.longlong = 0
    digits: cython.int = 0  # from the first that is not zero
    last: cython.int = 0  # the same, up to the last that is not zero
    is_integer: cython.bint = True
    for at in range(size):
        byte: cython.char = text[at]
        if ord("0") <= byte <= ord("9"):
            digits += digits > 0 or byte != ord("0")
            last = last if byte == ord("0") else digits
            if digits <= PRINTED_DIGITS:
                mantissa = 10 * mantissa + (byte - ord("0"))
        elif byte not in b"+-":
            is_integer = False
            if byte != ord("."):
                break
    if value < DBL_MIN:
        return digits == 0
    if last <= DBL_DIG:
        return True
    if last > PRINTED_DIGITS or is_integer:
        return False
    for _ in range(last, min(digits, PRINTED_DIGITS)):
        mantissa //= 10
    return _rounds_to(value, mantissa)


@cython.cfunc
@cython.exceptval(check=False)
def _rounds_to(value: cython.double, mantissa: cython.longlong) -> cython.bint:
    """Whether these are the value's digits. Printing it would double the time to read it."""
    # The value is scaled as the sum `high + low`, which has twice the precision.
    high: cython.double = value
    low: cython.double = 0.0
    shift: cython.int = cython.cast(cython.int, rint(log10(value / mantissa)))
    while shift != 0:
        step: cython.int = max(-EXACT_POWER, min(shift, EXACT_POWER))
        power: cython.double = POWERS_OF_TEN[max(step, -step)]
        scaled: cython.double = high / power if step > 0 else high * power
        if step > 0:
            low = (fma(-scaled, power, high) + low) / power
        else:
            low = fma(high, power, -scaled) + low * power
        high = scaled
        shift -= step
    whole: cython.longlong = cython.cast(cython.longlong, high)
    error: cython.double = (whole - mantissa) + (high - whole) + low
    return fabs(error) <= 0.5


@cython.cfunc
def _is_short(value: cython.double) -> cython.bint:
    """Whether 15 digits give this double."""
    if 1e-7 < fabs(value) < 1e14:
        return _share_digits(value, 0.0, 0.0)
    return float(f"{value:.15g}") == value


@cython.cfunc
@cython.exceptval(check=False)
def _share_digits(a: cython.double, b: cython.double, c: cython.double) -> cython.bint:
    """Whether all three can be written in the same 15 decimal places."""
    places: cython.double = DBL_DIG - 1 - floor(log10(max(fabs(a), fabs(b), fabs(c))))
    if not 0 <= places <= EXACT_POWER:
        return False
    unit: cython.double = POWERS_OF_TEN[cython.cast(cython.int, places)]
    return rint(a * unit) / unit == a and rint(b * unit) / unit == b and rint(c * unit) / unit == c
