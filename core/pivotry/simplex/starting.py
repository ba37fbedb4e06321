"""Calling a start: what it sees of the problem, and the check of what it gives."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any, TypeAlias

import cython
import numpy as np
from cython.cimports.pivotry.memory import Arena, copy_ints
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.start import Start

from pivotry.model.arrays import Floats, Ints
from pivotry.model.basis import Basis
from pivotry.model.point import Point
from pivotry.strategy.base import overrides
from pivotry.strategy.registry import fault

# A compiled start gives the basic variables, by position.
Find: TypeAlias = "Basis | Point | Ints"


@cython.cclass
class LiveModel(ScaledModel):
    """A view of the engine's problem. It knows nothing of the engine, or of other starts."""

    arena: Arena
    problem: ScaledProblem
    monitor: Monitor
    objective: cython.double  # as last reported, unscaled
    infeasibility: cython.double

    def __init__(
        self, problem: ScaledProblem, method: str, threads: cython.int, monitor: Monitor
    ) -> None:
        self.arena, self.problem, self.monitor = Arena(), problem, monitor
        self.rows, self.columns, self.lines = problem.rows, problem.columns, problem.matrix
        self.cost, self.lower, self.upper = problem.cost, problem.lower, problem.upper
        self.method, self.primal, self.threads = method, method == "primal", threads
        self.basic = self.arena.ints(self.rows)

    def units(self) -> tuple[Floats, Floats]:
        values, prices = self.problem.units()
        return values[: self.columns], prices[self.columns :]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_report(self, objective: cython.double, infeasibility: cython.double) -> cython.int:
        """What the monitor raises is not the start's fault."""
        if self.monitor.running == cython.NULL:
            return 0
        self.objective = objective * self.problem.cost_unit + self.problem.constant
        self.infeasibility = infeasibility
        caller, self.monitor.running = self.monitor.running, cython.NULL
        self.monitor.poll()
        self.monitor.running = caller
        return 0


def reported(model: LiveModel) -> tuple[float, float]:
    """The objective and the infeasibility that the running start last gave."""
    return model.objective, model.infeasibility


def find(start: Start, model: LiveModel) -> Find | None:
    """None means that the start has given up."""
    model.objective = model.infeasibility = math.nan
    found: Any
    with model.monitor:
        model.monitor.running = cython.cast(cython.p_void, start)
        if overrides(start, Start, "find"):
            found = start.find(model)
            _require_fit(start, found, model.shape)
        else:
            with cython.nogil:
                for i in range(model.rows):
                    model.basic[i] = model.columns + i
                has_basis = start.c_find(model)
            found = _basic_variables(start, model) if has_basis else None
        model.monitor.running = cython.NULL
    return found  # type: ignore[no-any-return]


def forecast(start: Start, model: LiveModel, spent: float) -> float:
    with model.monitor:
        model.monitor.running = cython.cast(cython.p_void, start)
        due = start.forecast(model, spent)
        model.monitor.running = cython.NULL
    if not isinstance(due, Real) or math.isnan(due):
        raise fault(start, f"must return an amount of work from forecast, not {due!r}")
    return float(due)


@cython.cfunc
def _basic_variables(start: Start, model: LiveModel) -> Ints:
    arena: Arena = Arena()
    variables = model.rows + model.columns
    taken = arena.flags(variables)
    for k in range(model.rows):
        j = model.basic[k]
        if not 0 <= j < variables or taken[j]:
            raise fault(start, f"cannot make variable {j} basic")
        taken[j] = True
    return copy_ints(model.basic, model.rows)


@cython.cfunc
def _require_fit(start: Start, found: Any, shape: Any) -> cython.int:
    rows, columns = shape
    parts: dict[str, Any] = {}
    if isinstance(found, Basis):
        parts = {"columns": (found.columns, columns), "rows": (found.rows, rows)}
    elif isinstance(found, Point):
        parts = {"x": (found.x, columns), "duals": (found.duals, rows)}
    elif found is not None:
        raise fault(start, f"must return a Basis, a Point or None, not {type(found).__name__}")
    for name, (array, size) in parts.items():
        if array is not None and array.shape != (size,):
            model = f"a model of {rows} rows and {columns} columns"
            raise fault(start, f"returned {name} of shape {array.shape} for {model}")
        if array is not None and not np.isfinite(array).all():
            raise fault(start, f"returned {name} with a NaN or an infinity")
    return 0
