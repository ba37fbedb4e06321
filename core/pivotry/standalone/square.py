"""A square matrix whose columns can be replaced, as given and as scaled."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, frexp, isfinite, ldexp
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, copy_doubles, copy_ints, doubles_of, ints_of

from pivotry.model.matrix import ColumnMatrix

# Two to this, and its inverse, are normal doubles.
MAX_EXPONENT = cython.declare(cython.int, 1022)
# Packing costs a pass over the matrix, so it waits until the storage is this many times too large.
MAX_BLOAT = cython.declare(cython.int, 2)


class SquareMatrix:
    """`scaled[i, j]` is `row_factor[i] * given[i, j] * column_factor[j]`, at the same offset.

    The factors are powers of two, so scaling adds no rounding error.
    """

    def __init__(self, matrix: ColumnMatrix) -> None:
        self.arena = Arena()
        self.size = matrix.shape[0]
        self.nonzeros = len(matrix.value)
        self.given = Lines(self.size)
        self.scaled = Lines(self.size)
        self.given.reserve(self.nonzeros + 1)
        self.scaled.reserve(self.nonzeros + 1)
        self.row_exponent = self.arena.ints(self.size)
        self.row_factor = self.arena.doubles(self.size)
        self.column_factor = self.arena.doubles(self.size)
        self.terms = self.arena.doubles(self.size)
        self.smallest = 1.0
        self.level = self.former_start = self.former_end = 0
        start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
        memcpy(self.given.index, index, self.nonzeros * cython.sizeof(cython.int))
        memcpy(self.given.value, value, self.nonzeros * cython.sizeof(cython.double))
        for j in range(self.size):
            self.given.close(j, start[j + 1])
            self.scaled.close(j, start[j + 1])

    def rescale(self, exponents: Any, level: cython.int) -> cython.int:
        """Multiply the rows by two to these powers, up to a common one. The columns follow."""
        middle = (exponents.max() + exponents.min()) / 2 if self.size else 0.0
        rounded = np.rint(exponents - middle).astype(np.int32)
        source = ints_of(rounded)
        self.level = level
        self.smallest = 1.0
        for i in range(self.size):
            self.row_exponent[i] = min(max(source[i], -MAX_EXPONENT), MAX_EXPONENT)
            self.row_factor[i] = ldexp(1.0, self.row_exponent[i])
        for j in range(self.size):
            self.scale_column(j)
        return 0

    def scale_column(self, j: cython.int) -> cython.void:
        """This adds exponents, since a product with one factor at a time could overflow."""
        exponent: cython.int = 0
        index, value = self.given.index, self.given.value
        top: cython.int = self.level - MAX_EXPONENT
        for entry in range(self.given.start[j], self.given.end[j]):
            frexp(value[entry], cython.address(exponent))
            top = max(top, exponent + self.row_exponent[index[entry]])
        shift: cython.int = max(self.level - top, -MAX_EXPONENT)
        self.column_factor[j] = ldexp(1.0, shift)
        least = INFINITY
        for entry in range(self.given.start[j], self.given.end[j]):
            self.scaled.index[entry] = index[entry]
            self.scaled.value[entry] = ldexp(value[entry], shift + self.row_exponent[index[entry]])
            least = min(least, fabs(self.scaled.value[entry]))
        self.smallest = min(self.smallest, ldexp(least, -self.level))

    def replace(self, j: cython.int, column: SparseVector) -> cython.int:
        """The new column goes to the tail, so the old one is there for `undo`."""
        if self.given.used > MAX_BLOAT * (self.nonzeros + self.size):
            self.pack()
        self.given.reserve(column.count)
        self.scaled.reserve(column.count)
        self.former_start, self.former_end = self.given.start[j], self.given.end[j]
        start: cython.int = self.given.used
        for k in range(column.count):
            self.given.index[start + k] = column.index[k]
            self.given.value[start + k] = column.value[column.index[k]]
        self.given.used = self.scaled.used = start + column.count
        self.move(j, start, start + column.count)
        return 0

    def undo(self, j: cython.int) -> cython.void:
        self.move(j, self.former_start, self.former_end)

    def move(self, j: cython.int, start: cython.int, end: cython.int) -> cython.void:
        self.nonzeros += end - start - (self.given.end[j] - self.given.start[j])
        self.given.start[j] = self.scaled.start[j] = start
        self.given.end[j] = self.scaled.end[j] = end
        self.scale_column(j)

    def pack(self) -> cython.void:
        """Close the gaps that replaced columns left, with the scaled copy for scratch."""
        used: cython.int = 0
        for j in range(self.size):
            start: cython.int = used
            for entry in range(self.given.start[j], self.given.end[j]):
                self.scaled.index[used] = self.given.index[entry]
                self.scaled.value[used] = self.given.value[entry]
                used += 1
            self.given.start[j] = self.scaled.start[j] = start
            self.given.end[j] = self.scaled.end[j] = used
        self.given.used = self.scaled.used = used
        memcpy(self.given.index, self.scaled.index, used * cython.sizeof(cython.int))
        memcpy(self.given.value, self.scaled.value, used * cython.sizeof(cython.double))
        for j in range(self.size):
            self.scale_column(j)

    def residual(
        self,
        b: cython.p_double,
        x: cython.p_double,
        stride: cython.Py_ssize_t,
        transposed: cython.bint,
        residual: cython.p_double,
    ) -> cython.double:
        """Set `b - A x`. Return its largest share of its own terms, or zero if those overflow."""
        index, value, terms = self.given.index, self.given.value, self.terms
        for i in range(self.size):
            residual[i] = b[i * stride]
            terms[i] = fabs(residual[i])
        for j in range(self.size):
            for entry in range(self.given.start[j], self.given.end[j]):
                row: cython.int = j if transposed else index[entry]
                column: cython.int = index[entry] if transposed else j
                term = value[entry] * x[column * stride]
                residual[row] -= term
                terms[row] += fabs(term)
        worst = 0.0
        for i in range(self.size):
            if not isfinite(terms[i]):
                return 0.0
            if fabs(residual[i]) > worst * terms[i]:
                worst = fabs(residual[i]) / terms[i]
        return worst

    def snapshot(self) -> Any:
        """The given matrix as a `ColumnMatrix`."""
        first, end = copy_ints(self.given.start, self.size), copy_ints(self.given.end, self.size)
        start = np.zeros(self.size + 1, np.int32)
        np.cumsum(end - first, out=start[1:])
        entries = np.arange(self.nonzeros) + np.repeat(first - start[: self.size], end - first)
        index = copy_ints(self.given.index, self.given.used)[entries]
        value = copy_doubles(self.given.value, self.given.used)[entries]
        return ColumnMatrix((self.size, self.size), start, index, value)
