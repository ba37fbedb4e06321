"""What an iteration of either method does with the basis: check the pivot, exchange, count."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import LOST_ACCURACY, PIVOTS_DISAGREE, UPDATE_FAILED
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.simplex.counters import Counters
from cython.cimports.pivotry.simplex.methods import DUAL_PHASE_2
from cython.cimports.pivotry.simplex.pivot_row import PivotRow
from cython.cimports.pivotry.simplex.retry import Retry
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    EARLY_UPDATES,
    FRESH_GAP,
    MAX_SETBACKS,
    MAX_THRESHOLD,
    REPAIR_SETBACKS,
    THRESHOLD_GROWTH,
    UPDATED_GAP,
)
from cython.cimports.pivotry.simplex.watchdog import Watchdog


class Pivoting:
    """The vectors, limits and checks that both methods share."""

    def __init__(self, state: State, schedule: Schedule) -> None:
        self.state = state
        self.lu: FactoredBasis = state.lu
        self.schedule = schedule
        self.monitor = self.lu.monitor
        self.retry = Retry()
        self.row = PivotRow(state)
        self.column = SparseVector(state.rows)
        self.rho = SparseVector(state.rows)
        self.observer: Callable[[int, int], object] | None = None
        self.phase = DUAL_PHASE_2
        self.iterations = 0
        self.iteration_limit = self.work_limit = 0.0
        self.watchdog = Watchdog(state)
        self.counters = Counters(schedule, self.row)
        self.ray_position = -1
        self.ray_variable = -1
        self.ray_sign = 0.0

    def forgive(self) -> cython.void:
        """The troubles of one basis are not held against the next."""
        self.retry.setbacks = 0
        self.watchdog.start(self.iterations)

    def factorize(self, reason: cython.int) -> cython.int:
        """Return how many columns a repair replaced."""
        if reason == LOST_ACCURACY and self.lu.overridden:
            self.schedule.suspect()
        self.watchdog.troubles += reason in (LOST_ACCURACY, PIVOTS_DISAGREE)
        dependent = self.state.factorize()
        if dependent:
            self.row.forget()
            self.retry.setbacks += REPAIR_SETBACKS
            self.tighten_threshold()
        self.schedule.started(reason)
        return dependent

    def tighten_threshold(self) -> cython.void:
        tighter = min(MAX_THRESHOLD, THRESHOLD_GROWTH * self.lu.threshold)
        self.lu.threshold = max(self.lu.threshold, tighter)

    def must_pause(self) -> cython.bint:
        """Ask once it is clear that the basis is not optimal, before `begin_iteration`."""
        return self.iterations >= self.iteration_limit or self.counters.work() >= self.work_limit

    def begin_iteration(self) -> cython.int:
        self.monitor.poll()
        return self.row.arrange()

    def distrust(self, from_column: cython.double, from_row: cython.double) -> cython.int:
        """Whether the two computations of the pivot differ too much to go on with it."""
        gap = fabs(from_column - from_row)
        size = min(fabs(from_column), fabs(from_row))
        if gap < UPDATED_GAP * size or (self.lu.updates == 0 and gap < FRESH_GAP * size):
            return False
        self.schedule.suspect()
        if self.lu.updates < EARLY_UPDATES:
            self.tighten_threshold()
        self.retry.setbacks += self.lu.updates == 0
        return True

    def exchange(
        self, position: cython.int, entering: cython.int, status: cython.int
    ) -> cython.int:
        """Change the basis. The leaving variable takes `status`."""
        leaving = self.state.basic[position]
        self.state.place(entering, BASIC)
        self.state.place(leaving, status)
        self.state.x_lower[position] = self.state.lower[entering]
        self.state.x_upper[position] = self.state.upper[entering]
        self.row.exchange(entering, leaving)
        return self.lu.update(position, entering, self.column)

    def end_iteration(self, entering: cython.int, leaving: cython.int) -> cython.int:
        """Return the reason to factorize now, or -1."""
        self.iterations += 1
        self.counters.by_phase[self.phase] = self.counters.by_phase[self.phase] + 1
        if self.observer is not None:
            with cython.gil:
                self.observer(entering, leaving)
        if not self.lu.valid:
            return UPDATE_FAILED
        return self.schedule.review() if entering != leaving else -1

    def is_stuck(self) -> cython.bint:
        return self.retry.setbacks > MAX_SETBACKS or self.watchdog.gives_up(self.iterations)
