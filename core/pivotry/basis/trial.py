"""The trial of a suspected updater, on a basis where rounding is no excuse.

A sound update can lose every digit of an ill-conditioned basis, so an error there proves nothing.
A fresh instance must repeat it on a small basis that stays diagonally dominant.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.lines import Lines

from pivotry.model.arrays import Floats
from pivotry.strategy.registry import blame, fault
from pivotry.strategy.updater import BasisUpdater

# Backward errors: one that is worth a warning, and one that spoils solves.
SLIGHT_ERROR, GROSS_ERROR = 1e-10, 1e-6
SIZE = 12
# Rows of unlike sizes make an update that pivots for stability swap them.
ROW_SIZES = 4.0 ** (np.arange(SIZE) % 3 - 1)
OFF_DIAGONALS = 3


class Trial:
    def __init__(self, create: Callable[[], BasisUpdater]) -> None:
        self.create = create
        self.updates = -1
        self.error = 0.0
        self.wrong: Exception | None = None

    def finds_fault(self, updates: int, final: bool = True) -> bool:
        """Whether the updater errs within so many updates. A final trial raises if grossly."""
        if updates > self.updates and self.wrong is None:
            # Twice as many, so that all the trials of a solve cost little more than its last.
            self.updates = 2 * updates + SIZE
            updater = self.create()
            try:
                with np.errstate(all="ignore"):
                    for error, made in _errors(updater, self.updates):
                        if not error <= GROSS_ERROR:
                            self.wrong = fault(updater, _charge(error, made))
                            break
                        self.error = max(self.error, error)
            except BaseException as raised:
                blame(updater, raised)
                raise
        if final and self.wrong is not None:
            raise self.wrong
        return self.wrong is not None or self.error > SLIGHT_ERROR


def _charge(error: float, updates: int) -> str:
    what = f"a relative residual of {error:.1e}" if error < math.inf else "a NaN or an infinity"
    when = f"after {updates} update(s)" if updates else "with fresh factors"
    return f"gives wrong solves: {what} {when}, on a well-conditioned test basis"


def _errors(updater: Any, updates: int) -> Iterator[tuple[float, int]]:
    """Each solve's backward error, and the updates before it. A second load must forget them."""
    dice = random.Random(0)
    basis = np.column_stack([_column(dice, k) for k in range(SIZE)])
    dense = 1.0 + np.arange(SIZE) / 7.0
    for run in (updates, 1):
        updater.load(_factors(basis))
        made = 0
        for step in range(run + 1):
            position = dice.randrange(SIZE)
            column, unit = _column(dice, position), np.eye(1, SIZE, position)[0]
            yield _error(basis, updater.ftran(dense.copy(), False), dense), made
            yield _error(basis.T, updater.btran(dense.copy(), -1), dense), made
            yield _error(basis.T, updater.btran(unit.copy(), position), unit), made
            solved = np.array(updater.ftran(column.copy(), True), float)
            yield _error(basis, solved, column), made
            if step < run:
                basis[:, position] = column
                kept: object = updater.update(position, solved)
                made += 1
                if kept is not None and not kept:
                    updater.load(_factors(basis))
                    made = 0


def _column(dice: random.Random, position: int) -> Floats:
    """But for the rows' sizes, its diagonal entry is over twice the sum of the others."""
    column = np.zeros(SIZE)
    for row in dice.sample(range(SIZE), OFF_DIAGONALS):
        column[row] = dice.uniform(-0.5, 0.5) / OFF_DIAGONALS
    column[position] = dice.choice((-1, 1)) * dice.uniform(1, 2)
    return column * ROW_SIZES


def _factors(basis: Floats) -> Factors:
    """Dominance makes elimination stable. `Factors.from_triangles` would import SciPy."""
    factors: Factors = Factors(SIZE)
    both = basis.copy()
    for k in range(SIZE):
        both[k + 1 :, k] /= both[k, k]
        both[k + 1 :, k + 1 :] -= both[k + 1 :, k, None] * both[k, k + 1 :]
        _add_column(factors.lower_columns, k, both[k + 1 :, k], k + 1)
        _add_column(factors.upper_columns, k, both[:k, k], 0)
        factors.pivots[k] = both[k, k]
    factors.complete()
    return factors


@cython.cfunc
def _add_column(lines: Lines, k: cython.int, entries: Any, first: cython.int) -> cython.int:
    lines.reserve(len(entries))
    end = lines.used
    for row, entry in enumerate(entries.tolist(), first):
        if entry:
            lines.index[end], lines.value[end] = row, entry
            end += 1
    lines.close(k, end)
    return 0


def _error(matrix: Floats, answer: Any, b: Floats) -> float:
    terms = matrix * np.asarray(answer, float)
    return float(np.abs(terms.sum(axis=1) - b).max() / max(np.abs(terms).max(), np.abs(b).max()))
