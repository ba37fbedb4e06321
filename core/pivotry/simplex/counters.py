"""What an engine has done, and the one definition of its counted work."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.simplex.pivot_row import PivotRow

# In the order of methods.pxd.
PHASES = ("dual phase 1", "dual phase 2", "primal phase 1", "primal phase 2", "crossover")


class Counters:
    def __init__(self, schedule: Schedule, row: PivotRow) -> None:
        self.schedule, self.row = schedule, row
        self.lu: FactoredBasis = schedule.lu
        self.crossed = False
        self.clear()

    def work(self) -> cython.double:
        """The counted work, in multiply-adds: of factorizations, solves and pivot rows. Budgets
        and forecasts go by it, so `clear` does not set it back.
        """
        solves = self.lu.past_solve_work + self.lu.factors.work + self.lu.updater.work
        return self.lu.total_factor_work + solves + self.row.work

    def clear(self) -> None:
        self.schedule.clear_counters()
        self.earlier_row_work = self.row.work
        self.by_phase: list[int] = [0, 0, 0, 0, 0]
        self.choices = self.overruled_choices = self.ratio_tests = self.overruled_steps = 0
        self.flips = self.stalls = self.dual_pushes = self.primal_pushes = 0
        self.pricing_work = self.ratio_test_work = self.crossover_work = 0.0

    def read(self) -> dict[str, Any]:
        """Since `clear`, under the keys of a result's `stats`."""
        stats = self.schedule.counters()
        stats["pivot_row_work"] = self.row.work - self.earlier_row_work
        stats["work"] += stats["pivot_row_work"]
        stats["pricing_work"], stats["ratio_test_work"] = self.pricing_work, self.ratio_test_work
        stats["iterations_by_phase"] = {name: self.by_phase[k] for k, name in enumerate(PHASES)}
        stats["pricing_calls"], stats["ratio_test_calls"] = self.choices, self.ratio_tests
        if self.crossed:
            pushes = {"dual_pushes": self.dual_pushes, "primal_pushes": self.primal_pushes}
            stats["crossover"] = {**pushes, "work": self.crossover_work}
        stats["bound_flips"] = self.flips
        stats["interventions"] = {
            "pricing": self.overruled_choices,
            "ratio_test": self.overruled_steps,
            "stalls": self.stalls,
        }
        return stats
