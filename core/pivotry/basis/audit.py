"""Spot checks of the updater's solves.

An audit solves B x = b and y B = b for a fixed b, and takes the backward error: the largest
residual over the largest term of its sums. A large one calls for fresh factors. Whether it is the
updater's fault is for a trial to say.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.stats import LiveStats

from pivotry.basis import trial

SLIGHT_ERROR = cython.declare(cython.double, trial.SLIGHT_ERROR)
GROSS_ERROR = cython.declare(cython.double, trial.GROSS_ERROR)
# How many factorizations an updater stays under watch, and how many gross errors after updates,
# each under the watch that the last began, may end the solve. Fresh factors mend a rarer slip.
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
        self.inaccurate = 0

    def after_factorization(self) -> cython.int:
        count = self.lu.factorizations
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
        excused = GROSS_ERROR if self.lu.updates else SLIGHT_ERROR
        if self.lu.updates == 0 and self.lu.factors.order == self.lu.size:
            # An error that L and U alone have needs no trial.
            plain = self.stats.backward_error(False)
            excused = max(excused, plain)
        if error > excused:
            self.strikes += 1
            final: cython.bint = self.lu.updates == 0 or self.strikes >= STRIKES
            with cython.gil:
                self.inaccurate += self.lu.trial.finds_fault(self.lu.updates, final)
        if self.lu.updates == 0:
            return error <= GROSS_ERROR
        if error > GROSS_ERROR:
            self.watched_until = self.lu.factorizations + PROBATION
            self.gap = 1
        elif self.lu.total_updates >= self.next_update:
            self.gap *= WATCHED_GROWTH if watched or self.lu.overridden else CALM_GROWTH
        else:
            return True
        self.next_update = self.lu.total_updates + self.gap
        return error <= GROSS_ERROR
