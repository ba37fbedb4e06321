"""The conformance tests of a `BasisUpdater`, against a dense copy of the basis."""

from __future__ import annotations

import math

import numpy as np
import pytest

from pivotry.lu.factors import Factors
from pivotry.model.arrays import Floats
from pivotry.strategy.updater import BasisUpdater
from pivotry.testing.common import Conformance
from pivotry.testing.models import sparse_table

SIZE = 30
UPDATES = 25
# Relative to the terms of the product. The pivots are large, so rounding stays far below this.
RESIDUAL = 1e-10
# A dense solve meets every entry that the updates have added. It must count this share of them.
COUNTED_SHARE = 0.25


class _Basis:
    """Calls an updater as the engine does, and checks each solve."""

    def __init__(self, updater: BasisUpdater, size: int = SIZE) -> None:
        self.updater = updater
        self.size = size
        self.rng = np.random.default_rng(size)
        self.load()

    def load(self) -> None:
        self.diagonal = self.rng.uniform(1, 4, self.size) * self.rng.choice([-1, 1], self.size)
        table = sparse_table(self.rng, self.size, self.size) / 9
        lower = np.tril(table, -1) + np.eye(self.size)
        upper = np.triu(table, 1) + np.diag(self.diagonal)
        self.matrix = lower @ upper
        self.factors = Factors.from_triangles(lower, upper)
        self.updates = 0
        self.updater.load(self.factors)

    def ftran(self, b: Floats, entering: bool = False) -> Floats:
        return _checked("ftran", self.matrix, self.updater.ftran(b.copy(), entering), b)

    def btran(self, b: Floats, leaving: int = -1) -> Floats:
        return _checked("btran", self.matrix.T, self.updater.btran(b.copy(), leaving), b)

    def unit(self, position: int) -> Floats:
        return np.eye(1, self.size, position).ravel()

    def column(self) -> Floats:
        return sparse_table(self.rng, self.size, 1)[:, 0] / 3

    def solve_others(self) -> None:
        dense = self.rng.normal(size=self.size)
        for b in (dense, 1e-9 * dense, self.column(), self.unit(0), np.zeros(self.size)):
            self.ftran(b)
            self.btran(b)

    def replace(self, order: str = "btran first", position: int | None = None) -> None:
        column = self.column()
        if position is None:
            position = int(np.abs(np.linalg.solve(self.matrix, column)).argmax())
        else:
            column = column / 100 + self.matrix[:, position]
        if order == "after a dropped pair":
            self.ftran(self.column(), True)
            self.btran(self.unit((position + 1) % self.size), (position + 1) % self.size)
        if order != "ftran first":
            self.btran(self.unit(position), position)
        if order == "with solves between":
            self.solve_others()
        solved = self.ftran(column, True)
        if order == "ftran first":
            self.btran(self.unit(position), position)
        if order == "with solves between":
            self.solve_others()
        kept: object = self.updater.update(position, solved)
        if kept is None or kept:
            self.matrix[:, position] = column
            self.updates += 1
        else:
            self.load()

    def work_of(self, method: str) -> float:
        """What the policies would see of one dense solve."""
        before = self.factors.work + self.updater.work
        getattr(self, method)(self.rng.normal(size=self.size))
        return self.factors.work + self.updater.work - before


def _checked(method: str, matrix: Floats, answer: Floats, b: Floats) -> Floats:
    x = np.array(answer, float)
    assert x.shape == b.shape, f"{method} must return a vector like b"
    residual, terms = np.abs(matrix @ x - b).max(), (np.abs(matrix) @ np.abs(x)).max()
    assert residual <= RESIDUAL * terms < math.inf, f"{method} is wrong"
    return x


class BasisUpdaterConformance(Conformance):
    """Solves are right after any calls that the engine may make. Giving up an update is allowed."""

    @pytest.mark.parametrize("size", [1, 2, SIZE])
    def test_it_solves_with_fresh_factors(self, size: int) -> None:
        _Basis(self.create(), size).solve_others()

    @pytest.mark.parametrize(
        "order", ["btran first", "ftran first", "with solves between", "after a dropped pair"]
    )
    def test_it_solves_after_updates(self, order: str) -> None:
        basis = _Basis(self.create())
        for _ in range(UPDATES):
            basis.replace(order)
            basis.solve_others()

    @pytest.mark.parametrize("position", [0, SIZE // 2, SIZE - 1])
    def test_a_position_can_be_replaced_again(self, position: int) -> None:
        basis = _Basis(self.create())
        for _ in range(3):
            basis.replace(position=position)
            basis.solve_others()

    def test_load_forgets_the_updates(self) -> None:
        basis = _Basis(self.create())
        for _ in range(3):
            basis.replace()
            basis.replace()
            basis.load()
            basis.solve_others()

    def test_it_tells_the_policies_its_size_work_and_diagonal(self) -> None:
        updater = self.create()
        basis = _Basis(updater)
        sizes = np.abs(basis.diagonal)
        assert updater.diagonal_range() == pytest.approx((sizes.min(), sizes.max()))
        for _ in range(UPDATES):
            basis.replace()
            smallest, largest = updater.diagonal_range()
            assert 0 < smallest <= largest < math.inf
            assert updater.nonzeros >= SIZE
            assert 0 <= updater.work < math.inf

    def test_it_counts_what_the_updates_add_in_nonzeros(self) -> None:
        """The default policy would otherwise see no growth, and factorize far too seldom."""
        basis = _Basis(self.create())
        sizes = set()
        for _ in range(UPDATES):
            basis.replace()
            if basis.updates:
                sizes.add(basis.updater.nonzeros - basis.factors.nonzeros)
        assert sizes != {0}, "keep self.nonzeros at the size of the factors with the updates"

    @pytest.mark.parametrize("method", ["ftran", "btran"])
    def test_it_counts_the_work_of_a_solve(self, method: str) -> None:
        """Likewise. The solves of `factors` count their own work, and the updater all the rest."""
        basis = _Basis(self.create())
        advice = f"add the multiply-adds of {method} to self.work"
        for _ in range(UPDATES):
            if not basis.updates:
                fresh_work, fresh_size = basis.work_of(method), basis.updater.nonzeros
                assert fresh_work > 0, advice
            basis.replace()
        if (added := basis.updater.nonzeros - fresh_size) > SIZE and basis.updates:
            assert basis.work_of(method) - fresh_work >= COUNTED_SHARE * added, advice
