"""The `work-clock` refactor policy, which is Pivotry's own."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy

import pivotry

# Counted whatever the factors' size says, so that the rule asks in the end.
MIN_SHARE = cython.declare(cython.double, 0.005)


@cython.cclass
class WorkClock(RefactorPolicy):
    """Factorize again once the solves have done enough work to pay for it.

    Solves slow down as updates pile up, and a factorization resets that at a price. This rule
    weighs the counted work of the solves since the last factorization against that factorization's
    own. With `added` it counts only the share that is due to the updates, judged by the growth of
    the factors: the mean cost of an iteration is least when the two are equal. It counts and does
    not time, so that every run makes the same pivots.
    """

    name = "work-clock"
    interface = INTERFACE_VERSION
    ratio = pivotry.Option(1.0, "Work of the solves over that of the factorization.", above=0.0)
    added = pivotry.Option(True, "Count only the work that the updates have added.")
    min_updates = pivotry.Option(20, "Updates before it may ask.", minimum=1)

    max_ratio: cython.double
    only_added: cython.bint
    first: cython.int

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.max_ratio = self.ratio
        self.only_added = self.added
        self.first = self.min_updates

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        work = stats.solve_work
        if self.only_added:
            # The updates' share has grown from nothing, so on average it was half of what it is.
            added = 1.0 - stats.fresh_nonzeros / cython.cast(cython.double, max(stats.nonzeros, 1))
            work *= 0.5 * max(added, 0.0) + MIN_SHARE
        outgrown: cython.bint = work >= self.max_ratio * stats.factor_work
        return outgrown and stats.updates >= self.first


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[RefactorPolicy]]:
    return [WorkClock]
