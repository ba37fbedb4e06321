"""A sparse matrix by columns, with the few operations that the method needs.

SciPy's would do, but importing it costs more than many a forecast may.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.pivotry.memory import copy_doubles, copy_ints, doubles_of, ints_of
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats, Ints, Mask


class Sparse:
    """Column j has the entries from `start[j]` up to `start[j + 1]` of `index` and `value`."""

    def __init__(self, rows: int, start: Any, index: Any, value: Any) -> None:
        self.rows, self.columns = rows, len(start) - 1
        self.start: Ints = np.ascontiguousarray(start, np.int32)
        self.index: Ints = np.ascontiguousarray(index, np.int32)
        self.value: Floats = np.ascontiguousarray(value, np.float64)

    def lengths(self) -> Ints:
        return np.diff(self.start)

    def with_columns(self, chosen: Mask) -> Sparse:
        if chosen.all():
            return self
        lengths = self.lengths()
        entries = np.repeat(chosen, lengths)
        start = np.append(0, np.cumsum(lengths[chosen]))
        return Sparse(self.rows, start, self.index[entries], self.value[entries])

    def with_rows(self, chosen: Mask) -> Sparse:
        return self if chosen.all() else self.transposed().with_columns(chosen).transposed()

    def renumbered(self, numbers: Ints) -> Sparse:
        """With row i moved to `numbers[i]`, among as many rows as there are numbers."""
        return Sparse(len(numbers), self.start, numbers[self.index], self.value)

    def transposed(self) -> Sparse:
        """The entries of each new column are in order."""
        firsts = np.append(0, np.cumsum(np.bincount(self.index, minlength=self.rows)))
        new = Sparse(self.columns, firsts, np.empty_like(self.index), np.empty_like(self.value))
        cursors = new.start.copy()
        start, index, value = ints_of(self.start), ints_of(self.index), doubles_of(self.value)
        cursor, new_index, new_value = ints_of(cursors), ints_of(new.index), doubles_of(new.value)
        columns: cython.int = self.columns
        for j in range(columns):
            for entry in range(start[j], start[j + 1]):
                place = cursor[index[entry]]
                cursor[index[entry]] = place + 1
                new_index[place], new_value[place] = j, value[entry]
        return new

    def times(self, vector: Floats) -> Floats:
        """`matrix @ vector`."""
        product = np.zeros(self.rows)
        start, index, value = ints_of(self.start), ints_of(self.index), doubles_of(self.value)
        x, sums = doubles_of(vector), doubles_of(product)
        columns: cython.int = self.columns
        with cython.nogil:
            for j in range(columns):
                factor = x[j]
                for entry in range(start[j], start[j + 1]):
                    sums[index[entry]] += value[entry] * factor
        return product

    def priced(self, vector: Floats) -> Floats:
        """`vector @ matrix`."""
        product = np.empty(self.columns)
        start, index, value = ints_of(self.start), ints_of(self.index), doubles_of(self.value)
        y, sums = doubles_of(vector), doubles_of(product)
        columns: cython.int = self.columns
        with cython.nogil:
            for j in range(columns):
                total = 0.0
                for entry in range(start[j], start[j + 1]):
                    total += value[entry] * y[index[entry]]
                sums[j] = total
        return product


def matrix_of(model: ScaledModel) -> Sparse:
    """A copy of the model's matrix, whose columns lie one after another."""
    lines, nonzeros = model.lines, model.nonzeros
    start = np.append(0, copy_ints(lines.end, model.columns))
    index, value = copy_ints(lines.index, nonzeros), copy_doubles(lines.value, nonzeros)
    return Sparse(model.rows, start, index, value)
