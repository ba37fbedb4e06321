"""Noticing a run that makes no progress, so that every run ends.

Perturbation ends a cycle of degenerate steps. But where the violations that a method removes are
rounding error, each step seems to gain, and each fresh solve takes the gain back. The objective
then stands still, and the cure is a tolerance above that error. What it lets through is left to
the check and to refinement. In a nearly singular basis the objective jumps about instead, and the
sign of that is a factorization for lost accuracy every few steps.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pivotry.simplex.state import State
from cython.cimports.pivotry.simplex.tolerances import (
    BASE_PATIENCE,
    LOOSENING,
    MAX_LOOSENINGS,
    NO_PROGRESS,
    PATIENCE,
    PROGRESS_ITERATIONS,
    STALL_SIZE,
    TROUBLED_SHARE,
)


class Watchdog:
    def __init__(self, state: State) -> None:
        self.state = state
        self.start(0)

    def start(self, iterations: cython.longlong) -> cython.void:
        self.next_look = iterations + PROGRESS_ITERATIONS
        self.give_up_at = iterations + BASE_PATIENCE + PATIENCE * self.state.variables
        self.objective = INFINITY
        self.troubles = self.loosenings = 0

    def gives_up(self, iterations: cython.longlong) -> cython.bint:
        """Call before each iteration, with their count."""
        if iterations >= self.next_look:
            self.next_look = iterations + PROGRESS_ITERATIONS + self.state.rows // STALL_SIZE
            troubled: cython.bint = self.troubles > TROUBLED_SHARE * PROGRESS_ITERATIONS
            self.troubles = 0
            if not self.has_moved() or troubled:
                self.loosenings += 1
                self.state.set_tolerances(
                    LOOSENING * self.state.primal_tolerance, LOOSENING * self.state.dual_tolerance
                )
        return iterations > self.give_up_at or self.loosenings > MAX_LOOSENINGS

    def has_moved(self) -> cython.bint:
        """Whether the objective for the working costs differs from the last by more than noise."""
        cost, value, x = self.state.cost, self.state.value, self.state.x
        before, objective, terms = self.objective, 0.0, 0.0
        for j in range(self.state.variables):
            objective += cost[j] * value[j]
            terms += fabs(cost[j] * value[j])
        for k in range(self.state.rows):
            objective += cost[self.state.basic[k]] * x[k]
            terms += fabs(cost[self.state.basic[k]] * x[k])
        self.objective = objective
        return fabs(objective - before) > NO_PROGRESS * terms
