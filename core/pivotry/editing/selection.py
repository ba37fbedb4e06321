"""Rows or columns as a user picks them: by index or by name, one or many."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pivotry.errors import ModelError

Selection: TypeAlias = int | str | np.integer[Any] | slice | Iterable[int | str] | NDArray[Any]
Places: TypeAlias = NDArray[np.intp]


def select(selection: Selection, size: int, line: str, find: Callable[[str], int | None]) -> Places:
    """The indices of some of `size` lines. `find` gives that of a name."""
    if isinstance(selection, (int, str, np.integer)):
        return np.array([_place(selection, size, line, find)], np.intp)
    if isinstance(selection, slice):
        try:
            return np.arange(*selection.indices(size))
        except (TypeError, ValueError) as error:
            raise ModelError(f"{selection} picks no {line}s: {error}") from None
    if isinstance(selection, np.ndarray) and selection.ndim == 1 and selection.dtype.kind in "iu":
        outside = (selection < 0) | (selection >= size)
        if outside.any():
            _place(selection[outside.argmax()], size, line, find)
        return selection.astype(np.intp)
    given: Any = selection.tolist() if isinstance(selection, np.ndarray) else selection
    one = isinstance(given, (str, bytes)) or not hasattr(given, "__iter__")
    keys = [given] if one else list(given)
    if not one and keys and all(isinstance(key, bool | np.bool_) for key in keys):
        if len(keys) != size:
            raise ModelError(f"the mask has {len(keys)} entries, but there are {size} {line}s")
        return np.flatnonzero(keys)
    return np.array([_place(key, size, line, find) for key in keys], np.intp)


def _place(key: object, size: int, line: str, find: Callable[[str], int | None]) -> int:
    if isinstance(key, str):
        place = find(key)
        if place is None:
            raise ModelError(f"there is no {line} named {str(key)!r}")
        return place
    if isinstance(key, bool) or not isinstance(key, (int, np.integer)):
        raise ModelError(f"a {line} goes by its index or its name, not by {key!r}")
    if not 0 <= key < size:
        raise ModelError(f"there is no {line} {key}: the model has {size}, numbered from 0")
    return int(key)
