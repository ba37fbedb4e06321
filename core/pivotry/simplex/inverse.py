"""Solves with a basis of the original model, by an engine's factors or else by fresh ones.

They drop nothing, however small, and are not counted as work, so they change no later pivot.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.basis.builder import LUBuilder
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.singletons import Ordering
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, doubles_of, ints_of
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.simplex.engine import Engine

from pivotry.strategy.config import create_default

PIVOT_THRESHOLD = cython.declare(cython.double, 0.1)


class Inverse:
    """The basis is scaled by `unit`, and has a slack for each basic row: minus its activity."""

    def __init__(self, rows: cython.int) -> None:
        self.vector = SparseVector(rows)
        self.vector.tiny = 0.0
        self.lu: FactoredBasis | None = None

    def solve(self, transposed: cython.bint) -> cython.int:
        """In place. `vector` must list its nonzeros."""
        if self.lu is not None:
            with self.lu.monitor:
                self.lu.solve_aside(self.vector, transposed)
        elif transposed:
            self.factors.btran_upper(self.vector)
            self.factors.btran_lower(self.vector)
        else:
            self.factors.ftran_lower(self.vector)
            self.factors.ftran_upper(self.vector)
        return 0

    owners: Any
    factors: Factors
    unit: cython.p_double
    basic: cython.p_int
    rank: cython.p_int
    row_at: cython.p_int


def invert(matrix: Any, status: cython.p_schar, engine: Any, monitor: Any) -> Inverse | None:
    """`status` is by variable, and must make as many basic as there are rows. `engine` is None, or
    holds this matrix. Returns None if the basis is singular.
    """
    inverse: Inverse = Inverse(matrix.shape[0])
    if engine is not None and _borrow(inverse, engine, status):
        return inverse
    return inverse if _factorize(inverse, matrix, status, monitor) else None


@cython.cfunc
def _borrow(inverse: Inverse, engine: Engine, status: cython.p_schar) -> cython.bint:
    lu: FactoredBasis = engine.lu
    same: cython.bint = lu.valid
    for k in range(lu.size):
        same &= status[lu.basic[k]] == BASIC
    if same:
        inverse.lu, inverse.owners, inverse.unit = lu, engine.problem, engine.problem.unit
        inverse.basic, inverse.rank, inverse.row_at = lu.basic, lu.rank, lu.row_at
    return same


@cython.cfunc
def _factorize(inverse: Inverse, matrix: Any, status: cython.p_schar, monitor: Any) -> cython.bint:
    rows: cython.int = matrix.shape[0]
    columns: cython.int = matrix.shape[1]
    arena: Arena = Arena()
    inverse.unit, inverse.basic = arena.doubles(columns + rows), arena.ints(rows)
    variables, positions = arena.ints(rows), arena.ints(rows)
    count: cython.int = 0
    for j in range(columns + rows):
        if status[j] == BASIC:
            variables[count], positions[count] = j, count
            count += 1
    inverse.factors = Factors(rows)
    ordering: Ordering = Ordering(_equilibrated(matrix, variables, inverse.unit), inverse.factors)
    builder: LUBuilder = LUBuilder(ordering, create_default("pivot_search"), monitor)
    with cython.nogil:
        dependent = builder.run(positions, PIVOT_THRESHOLD)
    for k in range(rows):
        inverse.basic[k] = variables[ordering.position_at[k]]
    inverse.owners, inverse.rank, inverse.row_at = (arena, ordering), ordering.rank, ordering.row_at
    return dependent == 0


@cython.cfunc
def _equilibrated(matrix: Any, variables: cython.p_int, unit: cython.p_double) -> Lines:
    """The variables' columns, with a largest entry of 1 in each of them and in each row."""
    rows: cython.int = matrix.shape[0]
    columns: cython.int = matrix.shape[1]
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    by_row = unit + columns
    entries: cython.Py_ssize_t = rows
    for k in range(rows):
        j = variables[k]
        if j < columns:
            largest = 0.0
            for entry in range(start[j], start[j + 1]):
                largest = max(largest, fabs(value[entry]))
            unit[j] = 1.0 / (largest or 1.0)
            for entry in range(start[j], start[j + 1]):
                by_row[index[entry]] = max(by_row[index[entry]], fabs(value[entry]) * unit[j])
            entries += start[j + 1] - start[j]
    for i in range(rows):
        by_row[i] = by_row[i] or 1.0
    basis: Lines = Lines(rows)
    basis.reserve(entries + 1)
    tail: cython.int = 0
    for k in range(rows):
        j = variables[k]
        if j < columns:
            for entry in range(start[j], start[j + 1]):
                basis.index[tail] = index[entry]
                basis.value[tail] = value[entry] * unit[j] / by_row[index[entry]]
                tail += 1
        else:
            basis.index[tail], basis.value[tail] = j - columns, 1.0
            tail += 1
        basis.close(k, tail)
    return basis
