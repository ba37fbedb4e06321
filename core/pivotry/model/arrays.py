"""Array types, and the conversion of user data into them."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pivotry.errors import ModelError
from pivotry.memory import frozen as frozen
from pivotry.model.kernels import copy_if_finite, first_not_finite, round_to_infinity

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.int8]

# Files and modelling tools write 1e20 or 1e30 for "no bound".
INFINITE_BOUND = 1e20


def as_floats(data: Any, what: str) -> Floats:
    """A copy of `data` as real numbers."""
    try:
        array = np.asarray(data)
        if array.dtype.kind == "c":
            raise TypeError("they are complex")
        if hasattr(data, "mask") and np.ma.is_masked(data):
            raise TypeError("some are masked")
        return array.astype(np.float64, "C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{what} must be real numbers: {error}") from None


def as_vector(data: Any, size: int, what: str, infinite: float = math.inf) -> Floats:
    """A copy of `data` with `size` entries and no NaN. A scalar is repeated."""
    array = data if isinstance(data, float) else as_floats(data, what)
    if isinstance(array, float) or array.ndim == 0:
        vector = np.empty(size)
        vector.fill(array)
    elif array.shape == (size,):
        vector = array
    else:
        raise ModelError(f"{what} has shape {array.shape}, but its length must be {size}")
    if (place := round_to_infinity(vector, infinite)) >= 0:
        raise ModelError(f"{what}[{place}] is NaN")
    return vector


def as_sense(maximize: Any) -> bool:
    if not isinstance(maximize, bool | np.bool_):
        raise ModelError(f"maximize must be True or False, not {maximize!r}")
    return bool(maximize)


def as_constant(constant: Any) -> float:
    number = as_floats(constant, "constant")
    if number.ndim or not math.isfinite(number):
        raise ModelError(f"constant must be one finite number, not {constant!r}")
    return float(number)


def as_costs(data: Any, size: int, what: str = "costs") -> Floats:
    if (ready := copy_if_finite(data, size)) is not None:
        return ready
    array = as_vector(data, size, what)
    if (place := first_not_finite(array)) >= 0:
        raise ModelError(f"{what}[{place}] is infinite")
    return array


def as_bounds(data: Any, size: int, what: str) -> Floats:
    return as_vector(data, size, what, INFINITE_BOUND)
