"""What is lost as numbers become a model's doubles: digits, or the finiteness of a bound."""

from __future__ import annotations

import math

_LARGEST_SINGLE = 3.4028234663852886e38


def rounded(place: str, given: str, double: float) -> str:
    """The note that a model keeps of its first rounded number."""
    shown = given if len(given) <= 60 else f"{given[:28]}...{given[-28:]}"
    return f"{shown} ({place}), which became {float(double)!r}"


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
