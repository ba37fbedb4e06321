"""The class that is `pivotry.LU`. A compiled one is always pickled under its own module."""

from __future__ import annotations

import copyreg
from typing import Any

from pivotry.model.matrix import ColumnMatrix
from pivotry.standalone import lu


class LU(lu.LU):
    __doc__ = lu.LU.__doc__
    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the matrix and the config, and makes its own factors."""
        cls, (matrix, config) = super().__reduce__()
        return copyreg.__newobj__, (cls,), (matrix.parts(), config)  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        parts, config = state
        super().__init__(ColumnMatrix(*parts), config)
