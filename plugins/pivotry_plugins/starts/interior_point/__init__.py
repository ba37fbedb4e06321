"""The `interior-point` start.

Every default solve makes one, and most never call it. So this module imports nothing of the method:
`forecast` loads the ordering when a solve has grown long, and `find` loads BLAS.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

import pivotry
from pivotry_plugins.starts.interior_point import room, work

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.form import StandardForm
    from pivotry_plugins.starts.interior_point.plan import Planner

# Importing SciPy's BLAS. It always counts, so that the choice does not depend on earlier solves.
LOADING_WORK = 2e8 * work.NANOSECOND
# Planning waits until the simplex method has done this many times its work.
PLANNING_PATIENCE = 8.0
ENTRIES_PER_MEGABYTE = 2**20 / 8


class InteriorPoint(pivotry.Start):
    """Follow the central path to a nearly optimal point, from which the engine crosses over.

    This is a primal-dual predictor-corrector method on a sparse L D L' factorization. It takes a
    few dozen costly iterations, and wins where the simplex method needs many. After another start,
    it takes over once the simplex method has spent a share of what it expects to need itself.
    """

    name = "interior-point"
    tolerance = pivotry.Option(
        1e-8, "The relative residuals and gap to reach.", above=0.0, below=1.0
    )
    max_iterations = pivotry.Option(300, "Iterations after which to stop.", minimum=0)
    max_correctors = pivotry.Option(4, "Centrality correctors in one iteration.", minimum=0)
    max_megabytes = pivotry.Option(4096.0, "The size of a factor that is too large.", minimum=0.0)
    patience = pivotry.Option(
        0.3, "The share of its own forecast work that the simplex method gets first.", minimum=0.0
    )

    _planner: Planner | None = None
    _figures: Mapping[str, float | str] = {}

    def forecast(self, model: pivotry.ScaledModel, spent: float) -> float:
        rows, columns = model.shape
        least = self._due(work.least_run(model.nonzeros, rows, columns))
        if spent < least:
            return least
        try:
            room.for_modules()
            planner = self._planner = self._planner or self._new_planner(_standard_form(model))
            while True:
                due = self._due(planner.best.run_work) if planner.best else math.inf
                next_plan = PLANNING_PATIENCE * (planner.work + planner.next_price())
                if due <= spent:
                    return due
                if next_plan > spent:
                    return min(due, next_plan)
                self._draw_up_next(planner, model)
        except MemoryError:
            self._planner = None
            return math.inf

    def find(self, model: pivotry.ScaledModel) -> pivotry.Point | None:
        try:
            # A run that diverges, or whose model is wildly scaled, overflows and ends as a stall.
            with np.errstate(all="ignore"):
                return self._find(model)
        except MemoryError:
            self._note(outcome="out of memory")
            return None
        finally:
            self._planner = None

    def figures(self) -> Mapping[str, float | str]:
        return self._figures

    def _find(self, model: pivotry.ScaledModel) -> pivotry.Point | None:
        self._note(outcome="interrupted", iterations=0, gave_up=1)
        room.for_modules()
        from pivotry_plugins.starts.interior_point.form import has_hopeless_line

        if has_hopeless_line(model):
            self._note(outcome="no optimum in sight")
            return None
        form, planner = _standard_form(model), self._planner
        if not form.matrix.columns:
            self._note(outcome="nothing to choose")
            return None
        if not (planner and planner.is_for(form.matrix)):
            planner = self._new_planner(form)
        while planner.next_price() < math.inf:
            self._draw_up_next(planner, model)
        if planner.best is None:
            self._note(outcome="factor too large")
            return None

        room.for_loading_blas()
        from pivotry_plugins.starts.interior_point.path_following import PathFollower

        self._note(
            factor_nonzeros=planner.best.nonzeros, columns_apart=int(planner.best.apart.sum())
        )
        follower, planning = PathFollower(model, form, planner.best), planner.work
        planner = self._planner = None  # Frees the graph before the factor is first written.
        try:
            point = follower.find(self.tolerance, self.max_iterations, self.max_correctors)
        finally:
            self._note(iterations=follower.iterations, work=planning + follower.work)
        self._note(outcome=follower.outcome, gave_up=int(point is None))
        if math.isfinite(follower.error):
            self._note(error=follower.error)
        return point

    def _due(self, run_work: float) -> float:
        return self.patience * (LOADING_WORK + run_work)

    def _new_planner(self, form: StandardForm) -> Planner:
        room.for_modules()
        from pivotry_plugins.starts.interior_point.plan import Planner

        return Planner(form.matrix, self.max_megabytes * ENTRIES_PER_MEGABYTE)

    def _draw_up_next(self, planner: Planner, model: pivotry.ScaledModel) -> None:
        planner.draw_up_next(lambda: model.report(math.nan, math.nan))
        self._note(work=planner.work)

    def _note(self, **figures: float | str) -> None:
        self._figures = {**self._figures, **figures}


def _standard_form(model: pivotry.ScaledModel) -> StandardForm:
    from pivotry_plugins.starts.interior_point.form import StandardForm

    with np.errstate(all="ignore"):
        return StandardForm(model)


@pivotry.hookimpl
def pivotry_starts() -> list[type[pivotry.Start]]:
    return [InteriorPoint]
