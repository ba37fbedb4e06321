"""Array types, and the conversion of user data into them."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pivotry.errors import ModelError
from pivotry.memory import frozen as frozen
from pivotry.model.kernels import copy_if_finite, first_not_finite, is_plain, round_to_infinity
from pivotry.model.remarks import Remarks
from pivotry.model.rounding import (
    WHOLE_LIMIT,
    first_rounded,
    made_infinite,
    means_no_bound,
    rounded,
)

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.int8]

# Files and modelling tools write 1e20 or 1e30 for "no bound".
INFINITE_BOUND = 1e20
_DOUBLE = np.dtype(np.float64)


def as_floats(
    data: Any, what: str, remarks: Remarks | None = None, infinite: float = math.inf
) -> Floats:
    """A copy of `data` as real numbers. `remarks` gets the first that is rounded, if finite."""
    try:
        array = np.asarray(data)
        if array.dtype.kind == "c":
            raise TypeError("they are complex")
        if hasattr(data, "mask") and np.ma.is_masked(data):
            raise TypeError("some are masked")
        doubles = array.astype(np.float64, "C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{what} must be real numbers: {error}") from None
    if remarks is None or (array is data and array.dtype is _DOUBLE) or remarks.rounded:
        return doubles
    if is_plain(array, doubles, WHOLE_LIMIT, infinite):
        return doubles
    if found := first_rounded(data, array, doubles, infinite):
        index = list(map(int, np.unravel_index(found[0], doubles.shape)))
        remarks.rounded = rounded(f"{what}{index or ''}", found[1], doubles.flat[found[0]])
    return doubles


def as_vector(
    data: Any, size: int, what: str, remarks: Remarks | None = None, infinite: float = math.inf
) -> Floats:
    """A copy of `data` with `size` entries and no NaN. A scalar is repeated."""
    array = data if isinstance(data, float) else as_floats(data, what, remarks, infinite)
    if isinstance(array, float) or array.ndim == 0:
        vector = np.empty(size)
        vector.fill(array)
    elif array.shape == (size,):
        vector = array
    else:
        raise ModelError(f"{what} has shape {array.shape}, but its length must be {size}")
    were: dict[float, int] = {}
    if (place := round_to_infinity(vector, infinite, were)) >= 0:
        raise ModelError(f"{what}[{place}] is NaN")
    if were and remarks is not None:
        for bound, place in were.items():
            if not means_no_bound(bound):
                remarks.note(made_infinite(f"{what}[{place}]" if vector is array else what, bound))
                break
    return vector


def as_sense(maximize: Any) -> bool:
    if not isinstance(maximize, bool | np.bool_):
        raise ModelError(f"maximize must be True or False, not {maximize!r}")
    return bool(maximize)


def as_constant(constant: Any, remarks: Remarks | None = None) -> float:
    number = as_floats(constant, "constant", None if type(constant) is float else remarks)
    if number.ndim or not math.isfinite(number):
        raise ModelError(f"constant must be one finite number, not {constant!r}")
    return float(number)


def as_costs(data: Any, size: int, what: str = "costs", remarks: Remarks | None = None) -> Floats:
    if (ready := copy_if_finite(data, size)) is not None:
        return ready
    array = as_vector(data, size, what, remarks)
    if (place := first_not_finite(array)) >= 0:
        raise ModelError(f"{what}[{place}] is infinite")
    return array


def as_bounds(data: Any, size: int, what: str, remarks: Remarks | None = None) -> Floats:
    return as_vector(data, size, what, remarks, INFINITE_BOUND)
