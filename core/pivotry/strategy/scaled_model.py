# cython: embedsignature=True, embedsignature.format=clinic
"""What a start sees."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.pivotry.memory import copy_doubles, view_doubles, view_ints

from pivotry.model.arrays import Floats, frozen

if TYPE_CHECKING:
    from cython.cimports.pivotry.lu.lines import Lines
    from scipy.sparse import csc_array


class ScaledModel:
    """ScaledModel()\n--\n
    The presolved and scaled model, which is always to be minimized.

    Its vectors are copies, and are named as in `Model`. `method` and `threads` are the config's.
    """

    if TYPE_CHECKING:
        rows: int
        columns: int
        lines: Lines
        cost: cython.p_double
        lower: cython.p_double
        upper: cython.p_double
        primal: bool
        method: str
        threads: int
        basic: cython.p_int
        csc: Any

    def __init__(self) -> None:
        raise TypeError("only the engine makes a ScaledModel")

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.rows, self.columns

    @property
    def nonzeros(self) -> int:
        """The number of entries in the matrix."""
        return self.lines.end[self.columns - 1] if self.columns else 0

    @property
    def matrix(self) -> csc_array[np.float64]:
        """A read-only SciPy `csc_array`."""
        if self.csc is None:
            from scipy.sparse import csc_array

            lines, nonzeros = self.lines, self.nonzeros
            start = np.zeros(self.columns + 1, np.int32)
            start[1:] = view_ints(lines, lines.end, self.columns)
            value = view_doubles(lines, lines.value, nonzeros, False)
            index = view_ints(lines, lines.index, nonzeros)
            self.csc = csc_array((value, index, frozen(start)), shape=self.shape)
        return self.csc  # type: ignore[no-any-return]

    @property
    def costs(self) -> Floats:
        return copy_doubles(self.cost, self.columns)

    @property
    def column_lower(self) -> Floats:
        return copy_doubles(self.lower, self.columns)

    @property
    def column_upper(self) -> Floats:
        return copy_doubles(self.upper, self.columns)

    @property
    def row_lower(self) -> Floats:
        return 0.0 - copy_doubles(self.upper + self.columns, self.rows)

    @property
    def row_upper(self) -> Floats:
        return 0.0 - copy_doubles(self.lower + self.columns, self.rows)

    def units(self) -> tuple[Floats, Floats]:
        """What a value of 1 for each column, and a dual of 1 for each row, were before scaling."""
        raise NotImplementedError

    def report(self, objective: float, infeasibility: float) -> None:
        """Say where the start stands, for the progress display. Call it often: it is cheap, and it
        raises at the time limit and on Ctrl-C. Let that exception pass.
        """
        self.c_report(objective, infeasibility)

    def c_report(self, objective: cython.double, infeasibility: cython.double) -> cython.int:
        return 0

    def __repr__(self) -> str:
        return f"<ScaledModel: {self.rows} rows, {self.columns} columns>"
