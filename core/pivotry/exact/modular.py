"""A square matrix of integers modulo a prime: its sparse LU, and the digits of Dixon's lifting."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memmove, memset
from cython.cimports.pivotry.exact.meter import Meter
from cython.cimports.pivotry.exact.prime import P
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.memory import Arena, ints_of

PRIME = P


@cython.final
@cython.cclass
class ModularLU:
    """The factors modulo the prime. With fewer pivots than rows, there is nothing to solve with.

    Residues are held in the doubles of `Lines`, where they are exact.
    """

    arena: Arena
    size: cython.int
    digits: Lines
    """The matrix in base P: digit d of entry (i, j) is in line j, at index `d * size + i`."""
    length: cython.int
    """The most digits of an entry."""
    lower: Lines
    upper: Lines
    """For each pivot, its column of L and the rest of its row of U."""
    rank: cython.int
    pivot_row: cython.p_int
    pivot_column: cython.p_int
    inverse: cython.p_int
    meter: Meter

    def __init__(self, columns: list[dict[int, Any]], meter: Meter) -> None:
        self.arena, self.size, self.meter = Arena(), len(columns), meter
        self.digits = _empty(self.size, True)
        self.lower, self.upper = _empty(self.size, True), _empty(self.size, True)
        self.pivot_row, self.pivot_column = self.arena.ints(self.size), self.arena.ints(self.size)
        self.inverse = self.arena.ints(self.size)
        active, rows = _empty(self.size, True), _empty(self.size, False)
        for j in range(self.size):
            meter.spend(1 + 0.2 * len(columns[j]))
            for i, entry in columns[j].items():
                active.append(j, i, self._split(i, j, int(entry)))
                rows.append(i, j, 0.0)
        self._factorize(active, rows)

    def pivots(self) -> list[tuple[int, int]]:
        """The row and the column of each pivot."""
        return [(self.pivot_row[k], self.pivot_column[k]) for k in range(self.rank)]

    @cython.cfunc
    def _split(self, i: cython.int, j: cython.int, entry: Any) -> cython.longlong:
        """Store the digits of an entry, and return its residue."""
        sign: cython.int = -1 if entry < 0 else 1
        rest: Any = abs(entry)
        residue: cython.longlong = entry % PRIME
        length: cython.int = 0
        while rest:
            digit: cython.longlong = rest % PRIME
            rest //= PRIME
            if digit:
                self.digits.append(j, length * self.size + i, sign * digit)
            length += 1
        self.length = max(self.length, length)
        return residue

    @cython.cfunc
    def _factorize(self, active: Lines, rows: Lines) -> cython.int:
        """Pivot in a shortest column, on its shortest row: any nonzero is stable."""
        # Line k lists the columns that have had k entries. Stale listings are skipped.
        by_length = _empty(self.size + 1, False)
        for j in range(self.size - 1, -1, -1):
            by_length.append(_length(active, j), j, 0.0)
        places, done = self.arena.ints(self.size), self.arena.flags(self.size)
        length: cython.int = 0
        while length <= self.size:
            if not _length(by_length, length):
                length += 1
                continue
            by_length.end[length] -= 1
            j = by_length.index[by_length.end[length]]
            if done[j] or _length(active, j) != length:
                continue
            done[j] = True
            pivot: cython.int = -1
            shortest: cython.int = self.size + 1
            for entry in range(active.start[j], active.end[j]):
                i = active.index[entry]
                rows.remove_at(i, rows.find(i, j))
                if active.value[entry] and _length(rows, i) < shortest:
                    pivot, shortest = entry, _length(rows, i)
            if pivot >= 0:
                self._eliminate(active, rows, j, pivot, places)
                i = self.pivot_row[self.rank - 1]
                for entry in range(rows.start[i], rows.end[i]):
                    j = rows.index[entry]
                    by_length.append(_length(active, j), j, 0.0)
                    length = min(length, _length(active, j))
        return 0

    @cython.cfunc
    def _eliminate(
        self, active: Lines, rows: Lines, j: cython.int, pivot: cython.int, places: cython.p_int
    ) -> cython.int:
        k, i = self.rank, active.index[pivot]
        inverse = _inverse(_residue(active, pivot))
        self.pivot_row[k], self.pivot_column[k], self.inverse[k] = i, j, inverse
        self.rank += 1
        self.lower.widen(k, _length(active, j))
        for entry in range(active.start[j], active.end[j]):
            if entry != pivot and active.value[entry]:
                self.lower.append(k, active.index[entry], _residue(active, entry) * inverse % P)
        self.upper.widen(k, _length(rows, i))
        steps: cython.longlong = 0
        for position in range(_length(rows, i)):
            column = rows.index[rows.start[i] + position]
            entry = active.find(column, i)
            factor = _residue(active, entry)
            active.remove_at(column, entry)
            steps += _length(active, column) + _length(self.lower, k)
            if factor:
                self.upper.append(k, column, factor)
                self._update(active, rows, column, P - factor, places)
        self.meter.spend(1 + 0.005 * steps)
        return 0

    @cython.cfunc
    def _update(
        self,
        active: Lines,
        rows: Lines,
        j: cython.int,
        factor: cython.longlong,
        places: cython.p_int,
    ) -> cython.int:
        """Add a multiple of the newest column of L. `places` may be stale, so each is verified."""
        lower, k = self.lower, self.rank - 1
        active.widen(j, _length(lower, k))
        start, end = active.start[j], active.end[j]
        for entry in range(start, end):
            places[active.index[entry]] = entry
        for source in range(lower.start[k], lower.end[k]):
            i = lower.index[source]
            entry, product = places[i], _residue(lower, source) * factor
            if start <= entry < end and active.index[entry] == i:
                active.value[entry] = (_residue(active, entry) + product) % P
            else:
                active.append(j, i, product % P)
                rows.append(i, j, 0.0)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _solve(self, rhs: cython.p_longlong, x: cython.p_int) -> cython.void:
        for k in range(self.size):
            rhs[self.pivot_row[k]] %= P
            _scatter(self.lower, k, rhs[self.pivot_row[k]], rhs)
        for k in range(self.size - 1, -1, -1):
            rest = _gather(self.upper, k, rhs[self.pivot_row[k]], x)
            x[self.pivot_column[k]] = rest * self.inverse[k] % P

    @cython.cfunc
    @cython.exceptval(check=False)
    def _solve_transposed(self, rhs: cython.p_longlong, y: cython.p_int) -> cython.void:
        for k in range(self.size):
            y[self.pivot_row[k]] = rhs[self.pivot_column[k]] % P * self.inverse[k] % P
            _scatter(self.upper, k, y[self.pivot_row[k]], rhs)
        for k in range(self.size - 1, -1, -1):
            y[self.pivot_row[k]] = _gather(self.lower, k, y[self.pivot_row[k]], y)


@cython.final
@cython.cclass
class Expansion:
    """The solution of one system in base P, from its lowest digit up.

    Each digit solves the system modulo P. What it leaves of the right-hand side is then a multiple
    of P, and that over P is the next right-hand side.
    """

    lu: ModularLU
    transposed: cython.bint
    unread: dict[int, Any]
    """The high digits of the right-hand side, which have not yet reached the residual."""
    arena: Arena
    residual: cython.p_longlong
    """In base P, laid out as the matrix's digits are. Its own digits may be well over P."""
    rhs: cython.p_longlong
    step_effort: cython.double

    def __init__(self, lu: ModularLU, rhs: list[Any], transposed: cython.bint) -> None:
        self.lu, self.transposed, self.arena = lu, transposed, Arena()
        self.unread = {i: value for i, value in enumerate(rhs) if value}
        size = cython.sizeof(cython.longlong) * lu.size
        self.rhs = cython.cast(cython.p_longlong, self.arena.allocate(size))
        self.residual = cython.cast(cython.p_longlong, self.arena.allocate(size * (lu.length + 1)))
        entries = lu.lower.used + lu.upper.used + lu.digits.used
        self.step_effort = 0.2 + 0.04 * lu.size + 1e-3 * entries

    def next_digits(self, count: cython.int) -> Any:
        """An array with a row for each digit, and a column for each unknown."""
        digits = np.empty((count, self.lu.size), np.int32)
        # Reading keeps two copies of what is unread.
        self.lu.meter.find_room(sum([value.bit_length() for value in self.unread.values()]) / 4)
        row = ints_of(digits)
        for _ in range(count):
            self.lu.meter.spend(self.step_effort + 0.3 * len(self.unread))
            self._read()
            self._step(row)
            row += self.lu.size
        return digits

    @cython.cfunc
    def _read(self) -> cython.int:
        unread, self.unread = self.unread, {}
        for i, value in unread.items():
            high, low = divmod(value, PRIME) if value > 0 else divmod(value, -PRIME)
            self.residual[cython.cast(cython.int, i)] += cython.cast(cython.longlong, low)
            if high:
                self.unread[i] = high if value > 0 else -high
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step(self, x: cython.p_int) -> cython.void:
        lu, residual = self.lu, self.residual
        size, digits = lu.size, lu.digits
        for i in range(size):
            self.rhs[i] = residual[i] % P + P
        if self.transposed:
            lu._solve_transposed(self.rhs, x)
        else:
            lu._solve(self.rhs, x)
        for j in range(size):
            for entry in range(digits.start[j], digits.end[j]):
                target, source = digits.index[entry], j
                if self.transposed:
                    source = target if target < size else target % size
                    target += j - source
                product = _residue(digits, entry) * x[source]
                residual[target] -= product % P
                residual[target + size] -= product // P
        for i in range(size):
            residual[size + i] += residual[i] // P
        word = cython.sizeof(cython.longlong)
        memmove(residual, residual + size, word * size * lu.length)
        memset(residual + size * lu.length, 0, word * size)


@cython.cfunc
def _empty(count: cython.int, has_values: cython.bint) -> Lines:
    lines = Lines(count, has_values)
    lines.empty(count)
    return lines


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _length(lines: Lines, line: cython.int) -> cython.int:
    return lines.end[line] - lines.start[line]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _residue(lines: Lines, entry: cython.int) -> cython.longlong:
    return cython.cast(cython.longlong, lines.value[entry])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _less(total: cython.longlong, product: cython.longlong) -> cython.longlong:
    """A difference that stays in [0, P * P), which spares a division for each term."""
    return total - product + (P * P if total < product else 0)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scatter(
    lines: Lines, line: cython.int, multiple: cython.longlong, vector: cython.p_longlong
) -> cython.void:
    for entry in range(lines.start[line], lines.end[line]):
        i = lines.index[entry]
        vector[i] = _less(vector[i], _residue(lines, entry) * multiple)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _gather(
    lines: Lines, line: cython.int, total: cython.longlong, vector: cython.p_int
) -> cython.longlong:
    for entry in range(lines.start[line], lines.end[line]):
        total = _less(total, _residue(lines, entry) * vector[lines.index[entry]])
    return total % P


@cython.cfunc
@cython.exceptval(check=False)
def _inverse(value: cython.longlong) -> cython.longlong:
    """By Fermat's little theorem."""
    power: cython.longlong = 1
    exponent: cython.longlong = P - 2
    while exponent:
        if exponent & 1:
            power = power * value % P
        value = value * value % P
        exponent >>= 1
    return power
