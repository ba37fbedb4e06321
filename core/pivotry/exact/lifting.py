"""Exact solves by p-adic lifting: Dixon, "Exact solution of linear equations using p-adic
expansions" (1982).

Elimination in rationals computes with long numbers throughout. Lifting finds the solution a digit
at a time with one factorization in words, and stops when the digits so far fit short fractions.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.pivotry.exact.meter import Meter
from gmpy2 import gcd, lcm, mpq, mpz

from pivotry.exact.modular import PRIME, Expansion, ModularLU
from pivotry.exact.vectors import Line, Scaled, bits_of

_DIGIT_BITS = PRIME.bit_length() - 1
_FIRST_DIGITS = 8


@cython.final
@cython.cclass
class LiftedLU:
    """A square matrix. Solves need a pivot in each row, which an unlucky prime can deny."""

    meter: Meter
    scales: list[mpz]
    """What makes integers of each column."""
    norm: mpz
    """At least the sum of magnitudes in any row or column of those integers."""
    lu: ModularLU
    pivots = cython.declare(list, visibility="readonly")

    def __init__(self, columns: list[Line], meter: Meter) -> None:
        self.meter, self.scales, self.norm = meter, [], mpz(0)
        integers = []
        column: dict[int, mpq]
        for column in columns:
            meter.spend(2 + 0.5 * len(column))
            scale = lcm(*[entry.denominator for entry in column.values()])
            line = {i: (entry * scale).numerator for i, entry in column.items()}
            integers.append(line)
            self.scales.append(scale)
            self.norm += sum(map(abs, line.values()))
        self.lu = ModularLU(integers, meter)
        self.pivots = self.lu.pivots()
        meter.find_room(0)

    def solve(self, rhs: list[mpq]) -> Scaled:
        values, scale = self._solve(rhs, False)
        self._reserve(values, 2)
        return Scaled([mpq(v * s) for v, s in zip(values, self.scales, strict=True)], scale)

    def solve_transposed(self, rhs: list[mpq]) -> Scaled:
        self._reserve(rhs, 1)
        values, scale = self._solve([v * s for v, s in zip(rhs, self.scales, strict=True)], True)
        self._reserve(values, 1)
        return Scaled(list(map(mpq, values)), scale)

    def _reserve(self, numbers: list[Any], copies: int, more_bits: int = 0) -> None:
        """Room for copies of these numbers, each multiplied by one of so many bits."""
        count = len(numbers)
        self.meter.reserve(copies * count, sum(map(bits_of, numbers)) / count + more_bits)

    def _solve(self, rhs: list[mpq], transposed: bool) -> tuple[list[mpz], mpq]:
        """The numerators of the solution for the matrix of integers, and their denominator."""
        common = mpz(1)
        for value in rhs:
            if common % value.denominator:
                common = lcm(common, value.denominator)
                self.meter.operate(1, mpq(1, common))
        self._reserve(rhs, 2, common.bit_length())
        integers = []
        for value in rhs:
            self.meter.operate(1, value)
            integers.append(value.numerator * (common // value.denominator))
        # A factor of them all, such as the scale from an earlier block, need not be lifted.
        content = gcd(*integers) or mpz(1)
        integers = [value // content for value in integers]
        largest = max(map(abs, integers))
        expansion = Expansion(self.lu, integers, transposed)
        # One mixture of the unknowns has nearly all of their denominators.
        weights = np.arange(1, len(rhs) + 1) * 40503 % 1021 + 1
        digits = expansion.next_digits(_FIRST_DIGITS + largest.bit_length() // _DIGIT_BITS)
        margin = 96
        while True:
            self.meter.spend(50)
            mixture, modulus = self._joined((digits @ weights)[:, None])
            if guess := short_fraction(mixture[0] % modulus, modulus, self.meter):
                bits = max(abs(guess[0]) * self.norm, guess[1] * largest).bit_length() + margin
                needed = bits // _DIGIT_BITS + 1
                if needed > len(digits):
                    digits = np.vstack((digits, expansion.next_digits(needed - len(digits))))
                if found := self._numerators(digits[:needed], mpz(guess[1]), largest):
                    self._reserve(found[0], 1, content.bit_length())
                    return [value * content for value in found[0]], mpq(found[1] * common)
                margin *= 2
            digits = np.vstack((digits, expansion.next_digits(len(digits) // 2)))

    def _numerators(
        self, digits: Any, denominator: mpz, largest: mpz
    ) -> tuple[list[mpz], mpz] | None:
        """The solution over a multiple of this denominator, if these digits prove it.

        `matrix @ numerators - denominator * rhs` is a multiple of the modulus by construction.
        So it is zero if it is smaller than the modulus.
        """
        residues, modulus = self._joined(digits)
        half, limit = modulus >> 1, modulus // (self.norm << 32)
        cost = _product_effort(modulus.bit_length())
        numerators: list[mpz] = []
        for residue in residues:
            self.meter.spend(3 * cost)
            self.meter.reserve(1, modulus.bit_length())
            numerator = (residue * denominator + half) % modulus - half
            if abs(numerator) > limit:
                missed = short_fraction(numerator % modulus, modulus, self.meter)
                if missed is None or missed[1] * denominator * largest > half:
                    return None
                self.meter.spend(len(numerators) * (0.1 + 1e-5 * modulus.bit_length()))
                self.meter.reserve(len(numerators), modulus.bit_length())
                numerators = [earlier * missed[1] for earlier in numerators]
                numerator, denominator = missed[0], denominator * missed[1]
            numerators.append(numerator)
        if self.norm * max(map(abs, numerators)) + denominator * largest >= modulus:
            return None
        return numerators, denominator

    def _joined(self, digits: Any) -> tuple[list[mpz], mpz]:
        """The number that each column's digits spell, by halves, and the prime to their count."""
        self.meter.find_room(0)
        count = len(digits)
        bases = [mpz(PRIME)]
        while 1 << len(bases) < count:
            bases.append(bases[len(bases) - 1] ** 2)
        cost = 0.05 * count + 2 * _product_effort(_DIGIT_BITS * count)
        numbers = []
        for column in digits.T:
            self.meter.spend(cost)
            self.meter.reserve(1, _DIGIT_BITS * count)
            parts: list[Any] = column.tolist()
            length: cython.int = len(parts)
            for base in bases:
                for k in range(length >> 1):
                    parts[k] = parts[2 * k] + parts[2 * k + 1] * base
                if length & 1:
                    parts[length >> 1] = parts[length - 1]
                length = (length + 1) >> 1
            numbers.append(parts[0])
        return numbers, bases[0] ** count


@cython.cfunc
def _product_effort(bits: cython.double) -> cython.double:
    return 0.15 + 1e-5 * bits * sqrt(bits)


def short_fraction(residue: Any, modulus: Any, meter: Meter) -> tuple[Any, Any] | None:
    """The shortest numerator and positive denominator that are congruent to the residue, if they
    are much shorter together than the modulus.

    They show in Euclid's algorithm as the largest quotient (Monagan, "Maximal quotient rational
    reconstruction", 2004). Runs of small quotients are found from leading words, as by Lehmer.
    """
    best: tuple[Any, Any] | None = None if residue else (0, 1)
    record: Any = mpz(2) ** 40
    u: Any = modulus
    v: Any = residue
    s: Any = 0
    t: Any = 1
    a: cython.longlong
    b: cython.longlong
    c: cython.longlong
    d: cython.longlong
    while v and u > record:
        bits: cython.longlong = u.bit_length()
        meter.spend(2 + 1e-4 * bits)
        high: cython.longlong = u >> max(bits - 62, 0)
        low: cython.longlong = v >> max(bits - 62, 0)
        a, b, c, d = 1, 0, 0, 1
        while low + c > 0 and low + d > 0:
            q = (high + a) // (low + c)
            if q != (high + b) // (low + d) or q >> 40:
                break
            a, b, c, d = c, d, a - q * c, b - q * d
            high, low = low, high - q * low
        if b:
            u, v, s, t = u * a + v * b, u * c + v * d, s * a + t * b, s * c + t * d
        else:
            quotient, remainder = divmod(u, v)
            if quotient > record:
                best, record = (v, t) if t > 0 else (-v, -t), quotient
            u, v, s, t = v, remainder, t, s - quotient * t
    return best
