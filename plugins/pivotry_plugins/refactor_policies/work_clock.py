"""The `work-clock` refactor policy."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython

import pivotry

if TYPE_CHECKING:
    from pivotry.strategy.base import INTERFACE_VERSION
    from pivotry.strategy.policy import FactorStats, RefactorPolicy
else:
    from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
    from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy


@cython.cclass
class WorkClock(RefactorPolicy):
    """Factorize again once the solves have done enough work to pay for it.

    Solves slow down as updates pile up, and a factorization resets that at a price. This rule
    weighs the counted work of all solves since the last factorization against that
    factorization's own. It counts and does not time, so that every run makes the same pivots.
    """

    name = "work-clock"
    interface = INTERFACE_VERSION
    ratio = pivotry.Option(4.0, "Work of the solves over that of the factorization.", above=0.0)
    min_updates = pivotry.Option(20, "Updates before it may ask.", minimum=1)

    max_ratio: cython.double
    first: cython.int

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.max_ratio = self.ratio
        self.first = self.min_updates

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        outgrown: cython.bint = stats.solve_work >= self.max_ratio * stats.factor_work
        return outgrown and stats.updates >= self.first


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[RefactorPolicy]]:
    return [WorkClock]
