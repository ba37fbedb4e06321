"""What is lost as numbers become a model's doubles: digits, or the finiteness of a bound."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pivotry.model.exact import abridged

# Every integer below this is a double, and the shortest decimal that gives it.
WHOLE_LIMIT = 2.0**53
_LARGEST_SINGLE = 3.4028234663852886e38


def rounded(place: str, given: str, double: float) -> str:
    """The note that a model keeps of its first rounded number."""
    shown = given if len(given) <= 60 else f"{given[:28]}...{given[-28:]}"
    return f"{shown} ({place}), which became {float(double)!r}"


def first_rounded(
    data: Any, array: NDArray[Any], doubles: NDArray[np.float64], limit: float
) -> tuple[int, str] | None:
    """The flat place and the text of the first number below `limit` that its double is not.

    NumPy has read `data` as `array`. A double stands for the shortest decimal that gives it.
    """
    flat = doubles.ravel()
    suspect = np.abs(flat) < limit
    if array.dtype.kind in "biuf" and array.itemsize <= 8:
        suspect &= np.abs(flat) >= WHOLE_LIMIT
        if not suspect.any():
            return None
        # Among floats, NumPy has rounded long integers already.
        array = np.asarray(data.astype(object) if hasattr(data, "iloc") else data, object)
    given = array.ravel()
    for k in np.flatnonzero(suspect).tolist():
        if text := _if_rounded(given[k], float(flat[k])):
            return k, text
    return None


def _if_rounded(number: Any, double: float) -> str:
    if isinstance(number, float | np.floating):
        return "" if number == double else str(number)
    if isinstance(number, Rational):
        fraction = Fraction(int(number.numerator), int(number.denominator))
        return "" if fraction == Fraction(repr(double)) else abridged(fraction)
    try:
        return "" if Decimal(str(number)) == Decimal(repr(double)) else str(number)
    except ArithmeticError:  # Its text is no decimal, as that of True or of a symbolic root.
        return "" if number == double else str(number)


@lru_cache(maxsize=64)
def means_no_bound(bound: float) -> bool:
    """Whether a magnitude of 1e20 or more is what tools write for infinity, and not a quantity.

    That is a power of ten, perhaps in single precision or as all nines, or a type's largest number.
    """
    size = abs(bound)
    if size >= 1e300:  # The largest double, or a part of it.
        return True
    power = 10.0 ** round(math.log10(size))
    return any(math.isclose(size, usual, rel_tol=2e-3) for usual in (power, _LARGEST_SINGLE))


def made_infinite(place: str, bound: float) -> str:
    """The warning for a bound that `means_no_bound` does not explain."""
    return f"{bound:.15g} ({place}) is taken as infinite, as is any bound of magnitude 1e20 or more"
