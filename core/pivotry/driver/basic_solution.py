"""The solution of the engine's basis in twice the working precision, and how much of it is real.

Each step of iterative refinement takes the residual on the original model without rounding, and
solves for its correction with the engine's factors.

Even the exact solution may break a bound only because a number such as 0.1 is no double. So each
variable gets a noise: how far it moves when every inexact number is shaken by its rounding error.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pivotry.certificate.sums import Sums
from pivotry.model.arrays import Floats
from pivotry.model.basis import BasisStatus
from pivotry.model.problem import Problem
from pivotry.simplex.engine import Engine
from pivotry.simplex.solves import solve_columns, solve_rows

# The relative error of a double, and of a pair of them with some room for long sums.
UNIT_ROUNDOFF = 2.0**-53
PAIR_ROUNDOFF = 1e-30
# Whole numbers and their eighths, up to this size, are taken to be meant exactly. A larger one may
# be whole by rounding.
PARTS = 8.0
LARGEST_EXACT = 1e13
# Refinement ends when a correction is this share of the solution, or no longer shrinks. If the
# last one is above the second share, the basis is too ill-conditioned for its factors.
FINE = 1e-27
ROUGH = 1e-18
MAX_STEPS = 12
# The noise is the largest move in this many random shakes, times a margin for unlucky ones and
# for data that have been rounded more than once.
SHAKES = 3
NOISE_MARGIN = 16.0


class Refined(NamedTuple):
    """Values or prices by variable, as `high + low`. A move within `noise` means nothing."""

    high: Floats
    low: Floats
    noise: Floats
    converged: bool


class BasicSolution:
    """Variables are the columns and then the rows' activities. The engine's basis must not move."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self.problem, self.engine = problem, engine
        self.lower = np.concatenate((problem.column_lower, problem.row_lower))
        self.upper = np.concatenate((problem.column_upper, problem.row_upper))
        engine.set_vectors(problem)
        self.status = engine.factorize()
        self.basic = self.status == BasisStatus.BASIC
        self.value_unit, self.price_unit = engine.problem.units()
        self._resting = np.select(
            [self.status == BasisStatus.AT_LOWER, self.status == BasisStatus.AT_UPPER],
            [self.lower, self.upper],
        )
        self._columns = problem.matrix.entry_columns()
        self._random = np.random.default_rng(0)

    @cached_property
    def values(self) -> Refined:
        matrix, solve = self.problem.matrix, partial(solve_columns, self.engine)
        m, n = matrix.shape
        sums, free = Sums(m, n), self.basic[n:]

        def correction(x: Floats, remainders: Floats) -> Floats:
            sums.set_values(matrix, x, remainders)
            high, low = sums.table[:2, n:]
            return solve(np.where(free, 0.0, (self._resting[n:] - high) - low))[:n]

        last, converged = _refine(self._resting[:n], correction, self.value_unit[:n])
        high, low, terms, _ = sums.table
        shaken = UNIT_ROUNDOFF * self._row_roundings(high[:n]) + PAIR_ROUNDOFF * terms[n:]
        noise = self._shake(solve, shaken + self._product(np.abs(matrix.value), np.abs(last)))
        nearest = np.where(high - self.lower < self.upper - high, self.lower, self.upper)
        noise += NOISE_MARGIN * UNIT_ROUNDOFF * _inexact_size(nearest)
        return Refined(high, low, noise, converged)

    @cached_property
    def prices(self) -> Refined:
        matrix, costs = self.problem.matrix, self.problem.costs
        solve = partial(solve_rows, self.engine)
        m, n = matrix.shape
        sums, sizes = Sums(m, n), np.abs(matrix.value)

        def correction(y: Floats, remainders: Floats) -> Floats:
            sums.set_prices(matrix, costs, y, remainders)
            return solve(sums.table[0, :n].copy())

        last, converged = _refine(np.zeros(m), correction, self.price_unit[n:])
        high, low, terms, _ = sums.table
        roundings = self._transposed(_inexact_size(matrix.value), np.abs(high[n:]))
        shaken = UNIT_ROUNDOFF * (roundings + _inexact_size(costs)) + PAIR_ROUNDOFF * terms[:n]
        shaken += self._transposed(sizes, np.abs(last))

        def moved(by_column: Floats) -> Floats:
            y = solve(by_column)
            return np.concatenate((by_column - self._transposed(matrix.value, y), y))

        return Refined(high, low, self._shake(moved, shaken), converged)

    def distances(self) -> tuple[Floats, Floats]:
        """Each variable's bounds less its value. A nonbasic one is exactly on its bound."""
        high, low, _, _ = self.values
        high, low = np.where(self.basic, high, self._resting), low * self.basic
        return (self.lower - high) - low, (self.upper - high) - low

    def wrong_prices(self) -> Floats:
        """The magnitude of each price whose variable could move to a better objective."""
        price = self.prices.high
        may_rise = (self.status != BasisStatus.AT_UPPER) & (price < 0.0)
        may_fall = (self.status != BasisStatus.AT_LOWER) & (price > 0.0)
        movable = ~self.basic & (self.lower < self.upper)
        return np.where(movable & (may_rise | may_fall), np.abs(price), 0.0)

    def objective_noise(self) -> float:
        """To first order, the most that the rounding of the data moves the optimum."""
        n = self.problem.matrix.shape[1]
        x, y, costs = self.values.high[:n], self.prices.high[n:], self.problem.costs
        by_costs = _inexact_size(costs) @ np.abs(x) + np.abs(costs) @ self._inexact_rests(n)
        return UNIT_ROUNDOFF * float(np.abs(y) @ self._row_roundings(x) + by_costs)

    def _inexact_rests(self, n: int) -> Floats:
        return _inexact_size(self._resting[:n])

    def _row_roundings(self, x: Floats) -> Floats:
        """For each row, the sum of the terms that rest on an inexact entry or bound."""
        value, n = self.problem.matrix.value, len(x)
        by_entries = self._product(_inexact_size(value), np.abs(x))
        by_bounds = self._product(np.abs(value), self._inexact_rests(n))
        return by_entries + by_bounds + _inexact_size(self._resting[n:])

    def _shake(self, move: Callable[[Floats], Floats], sizes: Floats) -> Floats:
        shakes = (sizes * self._random.standard_normal(len(sizes)) for _ in range(SHAKES))
        largest: Floats = np.max([np.abs(move(shake)) for shake in shakes], axis=0)
        return NOISE_MARGIN * largest

    def _product(self, entries: Floats, x: Floats) -> Floats:
        matrix = self.problem.matrix
        return _sums(matrix.index, entries * x[self._columns], matrix.shape[0])

    def _transposed(self, entries: Floats, y: Floats) -> Floats:
        matrix = self.problem.matrix
        return _sums(self._columns, entries * y[matrix.index], matrix.shape[1])


def _refine(
    high: Floats, correction: Callable[[Floats, Floats], Floats], unit: Floats
) -> tuple[Floats, bool]:
    """Correct `high + low` until it stands still. Returns the correction that was still due."""
    low, before = np.zeros(len(high)), np.inf
    for _ in range(MAX_STEPS):
        change = correction(high, low)
        step, size = (np.abs(vector / unit).max(initial=0.0) for vector in (change, high))
        if not FINE * size < step < 0.5 * before:
            break
        total, lost = _two_sum(high, change)
        high, low = _two_sum(total, lost + low)
        before = step
    return change, bool(step <= ROUGH * size)


def _two_sum(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    total = first + second
    part = total - first
    return total, (first - (total - part)) + (second - part)


def _inexact_size(numbers: Floats) -> Floats:
    """The magnitudes of those numbers that may have been rounded, and zero for the rest."""
    sizes = np.abs(numbers)
    exact = (sizes * PARTS == np.floor(sizes * PARTS)) & (sizes <= LARGEST_EXACT)
    return np.where(exact | (sizes == np.inf), 0.0, sizes)


def _sums(places: NDArray[Any], terms: Floats, size: int) -> Floats:
    return np.bincount(places, terms, size).astype(np.float64, copy=False)
