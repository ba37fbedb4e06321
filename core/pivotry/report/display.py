"""Names and numbers as people read them, in a terminal, a notebook or a page."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence

import numpy as np

from pivotry.model.arrays import Floats

DIGITS = 6
# Below this, a number's whole part is easier to read in full than with an exponent.
WHOLE = 1e9


def printable(text: str) -> str:
    """`text` with what cannot be seen, such as an escape or a line end, spelled out."""
    if text.isprintable():
        return text
    return "".join(
        letter
        if letter.isprintable() or unicodedata.category(letter) == "Zs"
        else ascii(letter)[1:-1]
        for letter in text
    )


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded(value: float, digits: int = DIGITS) -> str:
    """A number to so many significant digits. NaN stands for no number, and is left blank."""
    if math.isnan(value):
        return ""
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    return f"{value:.0f}" if 1.0 < abs(value) < WHOLE else f"{mantissa}e{int(exponent)}"


def all_rounded(values: Floats, digits: int = DIGITS) -> list[str]:
    """Each distinct number is formatted once, as bounds and zeros repeat."""
    distinct, places = np.unique(values, return_inverse=True)
    texts = [rounded(value, digits) for value in distinct.tolist()]
    return [texts[place] for place in places.tolist()]


def align_points(numbers: Sequence[str]) -> list[str]:
    """Pad numbers on the right, so that set flush right they have their units under each other."""
    tails = [len(text.lstrip("-0123456789inf")) for text in numbers]
    longest = max(tails, default=0)
    return [text + " " * (longest - tail) for text, tail in zip(numbers, tails, strict=True)]
