"""Sparse solves with a basis, refined to twice the working precision, with an error for each entry.

The residual is summed in that precision, so a correction is the error of what it corrects. An entry
that is only rounding error is cancelled by its correction. A true one stays, however small it is.

N. J. Higham, "Accuracy and Stability of Numerical Algorithms", SIAM, 2002, chapter 12.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.simplex.long_numbers import Entry, add, add_product
from cython.cimports.pivotry.simplex.long_sums import LongLines

EPSILON = cython.declare(cython.double, 2.0**-53)
# A correction is one sample of an error, so an estimate is this many times as large.
SAFETY = cython.declare(cython.double, 100.0)
# Refinement is trusted while each correction leaves at most this share of the error. An entry that
# the corrections have changed by less than this share of itself is no rounding error.
FIRM = cython.declare(cython.double, 1e-3)
# An entry gains at least this factor from converged refinement, beyond the working precision.
LEAST_GAIN = cython.declare(cython.double, 1e-6)
# What cannot be told from zero is zero only if the error is below this share of the solution, and
# so far below what the last digit of any number in the model is worth.
SHARP = cython.declare(cython.double, 1e-20)
# At the rate `FIRM`, so many corrections exhaust the precision.
MOST_CORRECTIONS = cython.declare(cython.int, 11)


class LongSolve:
    """The last right-hand side must be a generic one, which shows how good the factors are."""

    def __init__(
        self, lu: FactoredBasis, transposed: cython.bint, basis: LongLines, sides: LongLines
    ) -> None:
        self.arena, self.lu, self.transposed = Arena(), lu, transposed
        self.basis, self.sides = basis, sides
        room = self.arena.allocate(cython.sizeof(Entry) * (lu.size + 1))
        self.entries: cython.pointer[Entry] = cython.cast(cython.pointer[Entry], room)
        self.count: int = 0
        self.index, self.listed = self.arena.ints(lu.size + 1), self.arena.flags(lu.size + 1)
        self.plain, self.residual = SparseVector(lu.size), SparseVector(lu.size)
        self.plain.tiny = self.residual.tiny = 0.0
        self.residual_low, self.reached = self.arena.doubles(lu.size), self.arena.flags(lu.size)
        self.contraction: float = EPSILON
        self.solve(sides.count - 1)
        self.refine()
        if self.size != 0.0:
            self.contraction = max(self.first / self.size, EPSILON)

    def solve(self, line: cython.int) -> cython.int:
        """In the working precision. The entries have no errors yet."""
        for k in range(self.count):
            memset(self.entries + self.index[k], 0, cython.sizeof(Entry))
            self.listed[self.index[k]] = False
        self.line, self.count = line, 0
        self.size: float = self.correct(self.plain)
        for k in range(self.sides.start[line], self.sides.start[line + 1]):
            self.size = max(self.size, fabs(self.sides.high[k]))
        return 0

    def refine(self) -> cython.bint:
        """Correct once. Return whether the errors can be trusted."""
        self.first: float = self.correct(self.residual)
        left = max(self.contraction * self.size, self.first)
        share = max(self.first / self.size, EPSILON) if self.size else 0.0
        return self.grade(SAFETY * left * share, False)

    def converge(self) -> cython.bint:
        """After `refine`: correct until only the rounding of the residuals is left."""
        floor = EPSILON * max(self.first, EPSILON * self.size)
        change = self.first
        for _ in range(MOST_CORRECTIONS):
            before, change = change, self.correct(self.residual)
            if change <= SAFETY * floor or change > SAFETY * FIRM * before:
                break
        return self.grade(SAFETY * max(change, floor), True)

    def correct(self, vector: SparseVector) -> cython.double:
        """Solve for the residual, add that to the solution, and return its largest magnitude."""
        entries, index, listed, count = self.entries, self.index, self.listed, self.count
        vector.clear()
        places, values, lows, reached = vector.index, vector.value, self.residual_low, self.reached
        found: cython.int = 0
        start, rows = self.sides.start, self.sides.index
        for k in range(start[self.line], start[self.line + 1]):
            i = places[found] = rows[k]
            found += not reached[i]
            reached[i] = True
            add_product(values + i, lows + i, self.sides.high[k], self.sides.low[k], 1.0, 0.0)
        start, rows = self.basis.start, self.basis.index
        factors, factor_lows = self.basis.high, self.basis.low
        for unknown in range(count):
            j = index[unknown]
            high, low, entries[j].last = -entries[j].high, -entries[j].low, 0.0
            for k in range(start[j], start[j + 1]):
                i = places[found] = rows[k]
                found += not reached[i]
                reached[i] = True
                add_product(values + i, lows + i, factors[k], factor_lows[k], high, low)
        kept: cython.int = 0
        for k in range(found):
            i = places[kept] = places[k]
            values[i] += lows[i]
            lows[i], reached[i] = 0.0, False
            kept += values[i] != 0.0
        vector.count = kept
        if kept:
            self.lu.solve_aside(vector, self.transposed)
        places, values = vector.index, vector.value
        largest = 0.0
        is_correction: cython.bint = vector is self.residual
        for k in range(vector.count):
            i = index[count] = places[k]
            entry, change = entries + i, values[i]
            count += not listed[i]
            listed[i] = True
            if is_correction:
                add(cython.address(entry.high), cython.address(entry.low), change)
                entry.last = fabs(change)
                entry.moved += entry.last
            else:
                entry.high = change
            largest = max(largest, fabs(change) if fabs(change) < INFINITY else INFINITY)
        self.count = count
        return largest

    def grade(self, error: cython.double, converged: cython.bint) -> cython.bint:
        """From the error of the whole, give each entry its own, and clear those that are dust."""
        self.error: float = error
        dust = error if error <= SHARP * self.size else 0.0
        if not converged:
            dust = min(dust, SAFETY * EPSILON * max(self.first, EPSILON * self.size))
        for k in range(self.count):
            entry = self.entries + self.index[k]
            size = fabs(entry.high)
            entry.error, entry.dust = error, dust
            if size > error or entry.moved < FIRM * size:
                own = LEAST_GAIN * (entry.moved + EPSILON * size)
                if converged:
                    own += SAFETY * entry.last
                    entry.error = min(error, own)
                entry.dust = min(dust, own)
            elif size <= dust and dust > 0.0:
                entry.high = entry.low = entry.error = entry.dust = 0.0
        return self.contraction <= FIRM and self.first <= FIRM * self.size < INFINITY
