"""The `fixed-count` refactor policy, one of those that Seo, Kim and Park compare."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy

import pivotry


@cython.cclass
class FixedCount(RefactorPolicy):
    """Factorize again after a fixed number of updates.

    The oldest rule. It needs no measurement, and suits models of one size only.
    """

    name = "fixed-count"
    interface = INTERFACE_VERSION
    limit = pivotry.Option(60, "Updates between factorizations.", minimum=1)

    max_updates: cython.int

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.max_updates = self.limit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        return stats.updates >= self.max_updates


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[RefactorPolicy]]:
    return [FixedCount]
