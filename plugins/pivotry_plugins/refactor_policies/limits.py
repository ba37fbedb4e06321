"""The checks that the policies with a limit make after each update.

They are compiled here once, and each policy's own module sets its limit in plain Python.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy

import pivotry


@cython.cclass
class SizeLimit(RefactorPolicy):
    """Asks once the factors have `ceiling(stats)` nonzeros, which is worked out from fresh ones.

    Updates of a hyper-sparse basis may add next to nothing, while their rounding errors and their
    bookkeeping still pile up. So their number is bounded too.
    """

    interface = INTERFACE_VERSION
    max_updates = pivotry.Option(1000, "Updates after which it asks in any case.", minimum=1)

    most_nonzeros: cython.double
    most_updates: cython.int

    def ceiling(self, stats: FactorStats) -> float:
        raise NotImplementedError

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_start(self, stats: FactorStats) -> cython.int:
        with cython.gil:
            self.most_nonzeros = self.ceiling(stats)
            self.most_updates = self.max_updates
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        if self.most_updates == 0:
            self.c_start(stats)  # A subclass has replaced `start`.
        return stats.nonzeros >= self.most_nonzeros or stats.updates >= self.most_updates


@cython.cclass
class ErrorLimit(RefactorPolicy):
    """Asks when a measure of error is past its limit.

    If fresh factors are past it already, the basis is to blame and not the updates. The policy
    then waits for the basis to change before it looks again.
    """

    interface = INTERFACE_VERSION
    patience = pivotry.Option(
        100, "Updates to wait when fresh factors are already past the limit.", minimum=2
    )

    wait: cython.int

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def is_past(self, stats: FactorStats) -> cython.int:
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_start(self, stats: FactorStats) -> cython.int:
        self.wait = 0
        if self.is_past(stats):
            with cython.gil:
                self.wait = self.patience
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        return self.is_past(stats) if stats.updates >= self.wait else 0


@cython.cclass
class DiagonalLimit(ErrorLimit):
    """Watches the diagonal of U, which the updaters keep track of at next to no cost."""

    interface = INTERFACE_VERSION

    min_size: cython.double
    max_ratio: cython.double

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.min_size, self.max_ratio = self.bounds()

    def bounds(self) -> tuple[float, float]:
        """The smallest magnitude allowed, and the largest ratio of two."""
        raise NotImplementedError

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def is_past(self, stats: FactorStats) -> cython.int:
        smallest = stats.c_min_diagonal()
        ratio = stats.c_max_diagonal() / smallest
        return not (smallest >= self.min_size and ratio <= self.max_ratio)


@cython.cclass
class ResidualLimit(ErrorLimit):
    """Watches `residual(stats)`, which costs about as much as an iteration, at intervals."""

    interface = INTERFACE_VERSION
    interval = pivotry.Option(20, "Updates between two measurements.", minimum=1)

    period: cython.int

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.period = self.interval

    def residual(self, stats: FactorStats) -> float:
        raise NotImplementedError

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def is_past(self, stats: FactorStats) -> cython.int:
        if stats.updates % self.period:
            return 0
        with cython.gil:
            past: cython.bint = not self.residual(stats) <= self.options["limit"]
        return past
