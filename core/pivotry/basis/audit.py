"""Spot checks of the updater's solves, which tell a wrong updater from an unlucky one.

An audit solves B x = b and y B = b for a fixed b, and takes the backward error: the largest
residual over the largest term of its sums. For sound solves that is near rounding level,
however ill-conditioned B is.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.stats import LiveStats

from pivotry.strategy.registry import fault

# Backward errors: one worth a warning if L and U alone do far better, and one that spoils solves.
SLIGHT_ERROR = cython.declare(cython.double, 1e-10)
GROSS_ERROR = cython.declare(cython.double, 1e-6)
FAR_BETTER = cython.declare(cython.double, 1e-3)
# Rounding can give a sound update a gross error: after a pivot this far from 1, after this many
# updates, or from a basis whose solves have terms this large.
EXTREME_PIVOT = cython.declare(cython.double, 1e3)
MANY_UPDATES = cython.declare(cython.int, 50)
LARGE_TERM = cython.declare(cython.double, 1e6)
# How many factorizations an updater stays under watch, and how many gross errors with no such
# excuse, each under the watch that the last began, show that it is wrong.
PROBATION = cython.declare(cython.int, 2)
STRIKES = cython.declare(cython.int, 4)
# How fast the gap between two audits grows while all is well, and under watch. An audit costs two
# dense solves.
CALM_GROWTH = cython.declare(cython.int, 16)
WATCHED_GROWTH = cython.declare(cython.int, 2)
# Fresh factors are audited at each power of two from this count on, so short solves pay nothing.
FIRST_FRESH_AUDIT = cython.declare(cython.int, 16)


class Auditor:
    """Audits come at growing gaps, so that they cost next to nothing, and closely after trouble."""

    def __init__(self, stats: LiveStats) -> None:
        self.lu: FactoredBasis = stats.lu
        self.stats = stats
        # Beside calls into Python an audit costs little, so such an updater starts under watch.
        self.watched_until: int = PROBATION if self.lu.overridden else 0
        self.gap: int = 1 if self.lu.overridden else 2
        self.next_update = self.gap
        self.strikes = 0
        self.well_conditioned = False
        self.inaccurate = 0

    def after_factorization(self) -> cython.int:
        count = self.lu.factorizations
        self.well_conditioned = False
        if count > self.watched_until:
            self.strikes = 0
        if count <= self.watched_until or (count >= FIRST_FRESH_AUDIT and count & (count - 1) == 0):
            self.audit()
        return 0

    def suspect(self) -> cython.int:
        self.watched_until = self.lu.factorizations + PROBATION
        return self.audit() if self.lu.valid else 0

    def audit(self) -> cython.int:
        """Return whether the solves are fit for use. Raise if the updater is surely wrong."""
        watched: cython.bint = self.lu.factorizations <= self.watched_until
        error = self.stats.backward_error(True)
        if watched:
            pivoting = self.stats.pivoting_error()
            error = max(error, pivoting)
        if self.lu.updates == 0:
            return self.judge_fresh(error)
        if error > GROSS_ERROR:
            self.judge_updated(error)
            self.watched_until = self.lu.factorizations + PROBATION
            self.gap = 1
        elif self.lu.total_updates >= self.next_update:
            self.gap *= WATCHED_GROWTH if watched or self.lu.overridden else CALM_GROWTH
        else:
            return True
        self.next_update = self.lu.total_updates + self.gap
        return error <= GROSS_ERROR

    def judge_fresh(self, error: cython.double) -> cython.int:
        """Before any update, an updater has no reason to do worse than L and U alone."""
        if self.lu.factors.order != self.lu.size:
            return error <= GROSS_ERROR
        plain = self.stats.backward_error(False)
        self.well_conditioned = self.stats.scale <= LARGE_TERM
        if error > SLIGHT_ERROR and plain < FAR_BETTER * error:
            if error > GROSS_ERROR:
                self.accuse(error)
            self.inaccurate += 1
        return error <= GROSS_ERROR

    def judge_updated(self, error: cython.double) -> cython.int:
        if (
            self.well_conditioned
            and self.lu.extreme_pivot <= EXTREME_PIVOT
            and self.lu.updates <= MANY_UPDATES
        ):
            self.inaccurate += 1
            self.strikes += 1
            if self.strikes >= STRIKES:
                self.accuse(error)
        return 0

    def accuse(self, error: cython.double) -> cython.int:
        with cython.gil:
            updates = self.lu.updates
            when = f"after {updates} update(s)" if updates else "with fresh factors"
            message = f"gives wrong solves: the relative residual is {error:.1e} {when}"
            raise fault(self.lu.updater, message)
