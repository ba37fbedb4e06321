"""A model with a basis, and the lines of its tableau.

Variables are the columns and then the rows' activities, all in the model's own units.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.lu.norms import largest
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, doubles_of, flags_of, ints_of
from cython.cimports.pivotry.model.codes import AT_LOWER, AT_UPPER, BASIC, FREE
from cython.cimports.pivotry.model.decimals import remainder
from cython.cimports.pivotry.simplex.inverse import Inverse, invert


class System:
    def __init__(self, model: Any, columns: Any, rows: Any, engine: Any, monitor: Any) -> None:
        """`columns` and `rows` are the statuses."""
        self.arena, self.model, self.engine, self.monitor = Arena(), model, engine, monitor
        matrix = model.columns
        n: cython.int = len(columns)
        m: cython.int = len(rows)
        self.columns, self.total = n, n + m
        self.start, self.index = ints_of(matrix.start), ints_of(matrix.index)
        self.entry = doubles_of(matrix.value)
        self.lower, self.rest = (
            self.arena.doubles(2 * self.total),
            self.arena.doubles(self.start[n]),
        )
        self.status = self.arena.flags(self.total + n)
        self.upper, self.known = self.lower + self.total, self.status + self.total
        size = cython.sizeof(cython.double)
        memcpy(self.lower, doubles_of(model.column_lower), n * size)
        memcpy(self.upper, doubles_of(model.column_upper), n * size)
        memcpy(self.lower + n, doubles_of(model.row_lower), m * size)
        memcpy(self.upper + n, doubles_of(model.row_upper), m * size)
        by_column, by_row = flags_of(columns), flags_of(rows)
        basic: cython.int = 0
        for k in range(self.total):
            status = by_column[k] if k < n else by_row[k - n]
            bound = self.lower[k] if status == AT_LOWER else self.upper[k]
            adrift: cython.bint = status in (AT_LOWER, AT_UPPER) and fabs(bound) == INFINITY
            self.status[k] = FREE if adrift else status
            basic += status == BASIC
        self.regular = basic == m
        self.inverse: Inverse = None  # type: ignore[assignment]
        self.position: cython.p_int = cython.NULL
        self.row_start: cython.p_int = cython.NULL
        self.count = 0

    def learn(self, j: cython.int) -> cython.void:
        """Find the remainders of a column. Most columns are never asked for."""
        if not self.known[j]:
            self.known[j] = True
            for k in range(self.start[j], self.start[j + 1]):
                self.rest[k] = 0.0 if fabs(self.entry[k]) == 1.0 else remainder(self.entry[k])

    def take_doubles(self) -> None:
        """Let the matrix stand for its doubles, as it does in the check's conditions."""
        memset(self.rest, 0, self.start[self.columns] * cython.sizeof(cython.double))
        for j in range(self.columns):
            self.known[j] = True

    def can_solve(self) -> cython.bint:
        if self.regular and self.inverse is None:
            inverse = invert(self.model.columns, self.status, self.engine, self.monitor)
            self.inverse, self.regular = inverse, inverse is not None
        return self.regular

    def line(self, variable: cython.int) -> cython.int:
        """After `can_solve`: how all prices change with that of a basic variable, or all values
        with that of a nonbasic one. A rate that is a small share of its `size` may be noise.

        The columns' prices are left to `finish_line`, as they are dear and seldom needed.
        """
        if self.position == cython.NULL:
            self.position, self.listed = self.arena.ints(self.total), self.arena.ints(self.total)
            self.rate, self.size = self.arena.doubles(self.total), self.arena.doubles(self.total)
            for k in range(self.total - self.columns):
                self.position[self.inverse.basic[k]] = k
        for k in range(self.count):
            self.rate[self.listed[k]] = self.size[self.listed[k]] = 0.0
        self.count = 0
        return _row(self, variable) if self.status[variable] == BASIC else _column(self, variable)

    def finish_line(self) -> cython.int:
        if self.row_start == cython.NULL:
            _transpose(self)
        for k in range(self.count):
            i = self.listed[k] - self.columns
            rate, size = self.rate[self.listed[k]], self.size[self.listed[k]]
            for entry in range(self.row_start[i], self.row_start[i + 1]):
                value = self.row_entry[entry]
                _add(self, self.row_index[entry], -rate * value, size * value)
        return 0

    listed: cython.p_int
    rate: cython.p_double
    size: cython.p_double
    row_index: cython.p_int
    row_entry: cython.p_double


@cython.cfunc
def _row(system: System, variable: cython.int) -> cython.int:
    n, unit = system.columns, system.inverse.unit
    vector: SparseVector = system.inverse.vector
    vector.set_unit(system.position[variable])
    system.inverse.solve(True)
    scale, top = -unit[variable] if variable < n else unit[variable], largest(vector)
    for k in range(vector.count):
        i = system.inverse.row_at[vector.index[k]]
        size = scale / unit[n + i]
        _add(system, n + i, size * vector.value[vector.index[k]], size * top)
    return 0


@cython.cfunc
def _column(system: System, variable: cython.int) -> cython.int:
    n, unit, rank = system.columns, system.inverse.unit, system.inverse.rank
    vector: SparseVector = system.inverse.vector
    if variable < n:
        vector.clear()
        for entry in range(system.start[variable], system.start[variable + 1]):
            i = system.index[entry]
            vector.value[rank[i]], vector.index[vector.count] = -system.entry[entry], rank[i]
            vector.value[rank[i]] /= unit[n + i]
            vector.count += 1
    else:
        vector.set_unit(rank[variable - n])
        vector.value[rank[variable - n]] = 1.0 / unit[variable]
    system.inverse.solve(False)
    top = largest(vector)
    _add(system, variable, 1.0, 1.0)
    for k in range(vector.count):
        j = system.inverse.basic[vector.index[k]]
        scale = unit[j] if j < n else -unit[j]
        _add(system, j, scale * vector.value[vector.index[k]], top * scale)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _add(system: System, k: cython.int, rate: cython.double, size: cython.double) -> cython.void:
    if size != 0.0:
        if system.size[k] == 0.0:
            system.listed[system.count] = k
            system.count += 1
        system.rate[k] += rate
        system.size[k] += fabs(size)


@cython.cfunc
def _transpose(system: System) -> cython.int:
    rows, nonzeros = system.total - system.columns, system.start[system.columns]
    system.row_index, system.row_entry = system.arena.ints(nonzeros), system.arena.doubles(nonzeros)
    start = system.row_start = system.arena.ints(rows + 2)
    for entry in range(nonzeros):
        start[system.index[entry] + 2] += 1
    for i in range(rows):
        start[i + 2] += start[i + 1]
    for j in range(system.columns):
        for entry in range(system.start[j], system.start[j + 1]):
            place = start[system.index[entry] + 1]
            system.row_index[place], system.row_entry[place] = j, system.entry[entry]
            start[system.index[entry] + 1] = place + 1
    return 0
