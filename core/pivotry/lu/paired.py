"""Two forward solves with dense results, for little more than the price of one.

Side by side in one array, the two vectors share each pass over the factors and its SIMD
instructions. The lines of the fresh factors hold a handful of entries each, so testing for zeros
and for the ends of lines would cost more than it saves: one flat loop does every multiply-add.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.lu.growth import with_headroom
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.stages import FTRAN_LOWER, FTRAN_UPPER
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena

# The density of the vector that is not listed is estimated from one place in this many.
STRIDE = cython.declare(cython.int, 8)


class FlatTriangle:
    """A copy of a triangle without its border, in the order of the solve, made when first needed.

    Entry e subtracts `value[e]` times position `ends[2 e + 1]` from position `ends[2 e]`. The
    value has been divided by its column's pivot.
    """

    def __init__(self, size: cython.int, ascending: cython.bint) -> None:
        self.arena = Arena()
        self.size = size
        self.ascending = ascending
        self.built = False
        self.capacity = 0
        self.start: cython.p_int = cython.NULL
        self.ends: cython.p_int = cython.NULL
        self.value: cython.p_double = cython.NULL

    def build(self, columns: Lines, inverse: cython.p_double) -> cython.int:
        start, end, size = columns.start, columns.end, self.size
        if self.start == cython.NULL:
            self.start = self.arena.ints(size + 1)
        needed: cython.Py_ssize_t = 1
        for column in range(size):
            needed += end[column] - start[column]
        if needed > self.capacity:
            capacity = with_headroom(needed)
            self.ends = self.arena.resize_ints(self.ends, 2 * capacity)
            self.value = self.arena.resize_doubles(self.value, capacity)
            self.capacity = capacity
        ends, value, index, entries = self.ends, self.value, columns.index, columns.value
        count: cython.Py_ssize_t = 0
        for step in range(size):
            column = step if self.ascending else size - 1 - step
            self.start[step] = count
            scale = 1.0 if inverse == cython.NULL else inverse[column]
            for entry in range(start[column], end[column]):
                ends[2 * count] = index[entry]
                ends[2 * count + 1] = column
                value[count] = scale * entries[entry]
                count += index[entry] < size
        self.start[size] = count
        self.built = True
        return 0

    def retire(self, column: cython.int) -> cython.void:
        """Empty a column. What others still put in its row is wiped out by its zero `inverse`."""
        if self.built and column < self.size:
            step = column if self.ascending else self.size - 1 - column
            for entry in range(self.start[step], self.start[step + 1]):
                self.value[entry] = 0.0

    def apply(self, pair: cython.p_double) -> cython.void:
        ends, value = self.ends, self.value
        for entry in range(self.start[self.size]):
            source = _at(pair, ends[2 * entry + 1])
            _subtract(_at(pair, ends[2 * entry]), value[entry], source[0], source[1])


class PairedSolve:
    """Call `take`, then `solve_lower` unless L is applied already, then `solve_upper`."""

    def __init__(self, size: cython.int) -> None:
        self.arena = Arena()
        self.size = size
        self.room = 0
        self.pair: cython.p_double = cython.NULL
        self.held = False
        self.lower = FlatTriangle(size, True)
        self.upper = FlatTriangle(size, False)

    def forget(self) -> cython.void:
        self.lower.built = self.upper.built = self.held = False

    def take(self, first: SparseVector, second: SparseVector, order: cython.int) -> cython.int:
        if order > self.room:
            room = with_headroom(order)
            self.pair = self.arena.resize_doubles(self.pair, 2 * room)
            self.room = room
        memset(self.pair, 0, 2 * cython.sizeof(cython.double) * order)
        _move_into(self.pair, first)
        _move_into(self.pair + 1, second)
        self.held = True
        return 0

    def solve_lower(
        self, columns: Lines, rows: Lines, order: cython.int, first: SparseVector
    ) -> cython.int:
        """Apply L, and copy the first result out."""
        if not self.lower.built:
            self.lower.build(columns, cython.NULL)
        pair, index, value, tiny = self.pair, first.index, first.value, first.tiny
        self.lower.apply(pair)
        for k in range(self.size, order):
            _subtract_row(_at(pair, k), pair, rows, k)
        count: cython.Py_ssize_t = 0
        for k in range(order):
            index[count] = k
            count += not fabs(_at(pair, k)[0]) <= tiny
        for k in range(count):
            value[index[k]] = _at(pair, index[k])[0]
        first.count = count
        first.record_density(FTRAN_LOWER, order)
        return 0

    def solve_upper(
        self,
        columns: Lines,
        inverse: cython.p_double,
        order: cython.int,
        first: SparseVector,
        second: SparseVector,
    ) -> cython.int:
        """Apply U, and copy both results out. Only the first is listed, from the last place up."""
        if not self.upper.built:
            self.upper.build(columns, inverse)
        pair, tiny = self.pair, first.tiny
        start, end, rows, entries = columns.start, columns.end, columns.index, columns.value
        for k in range(order - 1, self.size - 1, -1):
            a, b = pair[2 * k] * inverse[k], pair[2 * k + 1] * inverse[k]
            if fabs(a) + fabs(b) > tiny:
                for entry in range(start[k], end[k]):
                    _subtract(_at(pair, rows[entry]), entries[entry], a, b)
        self.upper.apply(pair)
        self.held = False

        index, one, two = first.index, first.value, second.value
        for k in range(order):
            result = pair[2 * k] * inverse[k]
            one[k] = 0.0 if fabs(result) <= tiny else result
            two[k] = pair[2 * k + 1] * inverse[k]
        count: cython.Py_ssize_t = 0
        for k in range(order - 1, -1, -1):
            index[count] = k
            count += not fabs(one[k]) <= 0.0
        first.count = count
        first.record_density(FTRAN_UPPER, order)
        count = 0
        for k in range(order // STRIDE):
            count += fabs(two[k * STRIDE]) > tiny
        second.count = count * STRIDE
        second.record_density(FTRAN_UPPER, order)
        second.count = -1
        return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _at(pair: cython.p_double, k: cython.long) -> cython.p_double:
    return pair + 2 * k


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move_into(pair: cython.p_double, vector: SparseVector) -> cython.void:
    index, value = vector.index, vector.value
    for k in range(vector.count):
        _at(pair, index[k])[0] = value[index[k]]
        value[index[k]] = 0.0
    vector.count = 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _subtract(
    target: cython.p_double, factor: cython.double, a: cython.double, b: cython.double
) -> cython.void:
    target[0], target[1] = target[0] - factor * a, target[1] - factor * b


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _subtract_row(
    target: cython.p_double, pair: cython.p_double, rows: Lines, row: cython.int
) -> cython.void:
    """Two running sums for each vector, since one would wait on each addition."""
    index, value = rows.index + rows.start[row], rows.value + rows.start[row]
    count = rows.end[row] - rows.start[row]
    a, b, c, d = target[0], target[1], 0.0, 0.0
    for k in range(0, count - 1, 2):
        even, odd = _at(pair, index[k]), _at(pair, index[k + 1])
        a, b = a - value[k] * even[0], b - value[k] * even[1]
        c, d = c - value[k + 1] * odd[0], d - value[k + 1] * odd[1]
    target[0], target[1] = a + c, b + d
    if count & 1:
        last = _at(pair, index[count - 1])
        _subtract(target, value[count - 1], last[0], last[1])
