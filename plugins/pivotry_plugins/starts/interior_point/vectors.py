"""Operations on vectors that NumPy would do through temporary ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.pivotry.memory import doubles_of, ints_of

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats, Ints


def largest(vector: Floats) -> float:
    """The largest magnitude, or zero."""
    return float(max(vector.max(initial=0.0), -vector.min(initial=0.0)))


def add_multiple(vector: Floats, factor: cython.double, other: Floats) -> None:
    target, source = doubles_of(vector), doubles_of(other)
    for k in range(len(vector)):
        target[k] += factor * source[k]


def copy_between(vector: Floats, places: Ints, other: Floats, other_places: Ints) -> None:
    """`vector[places] = other[other_places]`."""
    target, source = doubles_of(vector), doubles_of(other)
    to, origin = ints_of(places), ints_of(other_places)
    for k in range(len(places)):
        target[to[k]] = source[origin[k]]
