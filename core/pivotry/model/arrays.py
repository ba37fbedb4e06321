"""Array types, and the conversion of user data into them."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pivotry.errors import ModelError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.int8]

_Array = TypeVar("_Array", bound=NDArray[Any])

# Files and modelling tools write 1e20 or 1e30 for "no bound".
INFINITE_BOUND = 1e20


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def as_floats(data: Any, what: str) -> Floats:
    """A copy of `data` as real numbers."""
    try:
        array = np.asarray(data)
        if array.dtype.kind == "c":
            raise TypeError("they are complex")
        if hasattr(data, "mask") and np.ma.is_masked(data):
            raise TypeError("some are masked")
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{what} must be real numbers: {error}") from None


def as_vector(data: Any, size: int, what: str) -> Floats:
    """A copy of `data` with `size` entries and no NaN. A scalar is repeated."""
    array = as_floats(data, what)
    if array.ndim == 0:
        array = np.full(size, array)
    if array.shape != (size,):
        raise ModelError(f"{what} has shape {array.shape}, but {size} values are expected")
    if np.isnan(array).any():
        raise ModelError(f"{what}[{np.isnan(array).argmax()}] is NaN")
    return array


def as_costs(data: Any, size: int, what: str = "costs") -> Floats:
    array = as_vector(data, size, what)
    if np.isinf(array).any():
        raise ModelError(f"{what}[{np.isinf(array).argmax()}] is infinite")
    return array


def as_bounds(data: Any, size: int, what: str) -> Floats:
    array = as_vector(data, size, what)
    return np.where(np.abs(array) < INFINITE_BOUND, array, np.copysign(np.inf, array))
