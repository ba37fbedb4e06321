"""One run of the method, from a plan to a point. Importing this loads SciPy's BLAS."""

from __future__ import annotations

import math

import pivotry
from pivotry_plugins.starts.interior_point import room
from pivotry_plugins.starts.interior_point.form import StandardForm
from pivotry_plugins.starts.interior_point.method import PredictorCorrector
from pivotry_plugins.starts.interior_point.newton import NewtonSystem
from pivotry_plugins.starts.interior_point.plan import Plan
from pivotry_plugins.starts.interior_point.threads import blas_threads


class _Report:
    """Apart from the run, so that no cycle keeps the factor alive."""

    def __init__(self, model: pivotry.ScaledModel) -> None:
        self.model = model
        self.objective = self.infeasibility = math.nan

    def __call__(self) -> None:
        self.model.report(self.objective, self.infeasibility)


class PathFollower:
    """Its counts stay valid if a limit or Ctrl-C ends it."""

    def __init__(self, model: pivotry.ScaledModel, form: StandardForm, plan: Plan) -> None:
        self.model, self.form = model, form
        self.factor_work, self.direction_work = plan.factor_work, plan.direction_work
        self.report = _Report(model)
        self.iterations, self.error, self.outcome = 0, math.inf, "iteration limit"
        self.system = NewtonSystem(form.matrix, plan, self.report, model.threads)

    @property
    def work(self) -> float:
        system = self.system
        return system.factorizations * self.factor_work + system.solves * self.direction_work

    def find(
        self, tolerance: float, max_iterations: int, max_correctors: int
    ) -> pivotry.Point | None:
        # The dearer a factorization is beside a direction, the more directions pay to save one.
        worthwhile = int(math.log2(0.5 + self.factor_work / self.direction_work))
        correctors = min(max_correctors, max(1, worthwhile))
        room.for_blas(self.model.threads)  # Raising their number starts the threads.
        with blas_threads(self.model.threads):
            method = PredictorCorrector(self.form, self.system, tolerance, correctors)
            stopping = method.stopping
            while not stopping.outcome and self.iterations < max_iterations:
                standing = method.standing
                self.report.objective = standing.objective
                self.report.infeasibility = standing.primal * standing.primal_unit
                method.step()
                self.iterations += 1
        self.error, self.outcome = stopping.least_error, stopping.outcome or self.outcome
        return None if stopping.best is None else self.form.point(*stopping.best)
