"""The engine's side of the starts: it calls them in turn, and checks what they give."""

from __future__ import annotations

import math
from collections import Counter
from functools import partial
from numbers import Real
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex import solution
from cython.cimports.pivotry.simplex.pivoting import Pivoting
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.start import Start

from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.point import Point
from pivotry.simplex.outlook import Outlook
from pivotry.strategy.base import overrides
from pivotry.strategy.config import create_default
from pivotry.strategy.option import name_of
from pivotry.strategy.registry import fault

# A later start is first asked after this much work, and this much more for each entry of the
# matrix, so that an easy model does not even pay for the question.
FIRST_LOOK = cython.declare(cython.double, 1e6)
FIRST_LOOK_PER_ENTRY = cython.declare(cython.double, 20.0)
# The engine looks again whenever the work has grown by this factor.
NEXT_LOOK = cython.declare(cython.double, 1.15)
# What it finds is on trial, unless that is a nearly optimal point. If the solve has not ended after
# this many times the work done before, the engine goes back to the basis that it had.
TRIAL = cython.declare(cython.double, 4.0)


class TakeOver(Exception):
    """Unwinds the compiled loops, with what a later start has found as its argument."""


class Starter(ScaledModel):
    """What a start has found is a `Basis`, a `Point`, or True for the variables in `basic`."""

    def __init__(
        self, problem: ScaledProblem, starts: list[Start], threads: cython.int, monitor: Monitor
    ) -> None:
        self.arena = Arena()
        self.problem = problem
        self.monitor = monitor
        self.rows, self.columns, self.lines = problem.rows, problem.columns, problem.matrix
        self.cost, self.lower, self.upper = problem.cost, problem.lower, problem.upper
        self.threads = threads
        self.basic = self.arena.ints(self.rows)
        self.waiting = list(starts)
        self.due = 0.0
        self.outlook: Outlook | None = None
        self.called: list[Start] = []
        self.earlier: list[Start] = []
        self.last: Any = None
        self.dropped: list[Start] = []
        self.used: Any = None
        self.way_back: Any = None
        self.trial_ends: float = INFINITY
        self.crossover: Any = None
        self.running: Start | None = None
        self.objective = self.infeasibility = math.nan

    def first(self, pivoting: Pivoting) -> Any:
        """What the first start finds. If it gives up the next is called, and then the default."""
        self.pivoting = pivoting
        self.primal = self.method == "primal"
        self.tolerances = pivoting.state.primal_tolerance, pivoting.state.dual_tolerance
        found = None
        while found is None:
            found = self.find(self.waiting.pop(0) if self.waiting else create_default("start"))
        self.used = self.last
        # A method that was asked for runs to its end.
        if self.waiting and self.method == "auto":
            pivoting.work_limit = FIRST_LOOK + FIRST_LOOK_PER_ENTRY * self.problem.nonzeros
            pivoting.reconsider = partial(_reconsider, self)
        return found

    def cross_over(self, point: Point) -> cython.int:
        """Return whether the simplex method should go on warm."""
        from pivotry.simplex.crossover.run import Crossover

        crossover = Crossover(self.pivoting, point)
        if crossover.nearly_optimal:
            self.trial_ends = INFINITY
            self.waiting.clear()
        if self.way_back is None:
            self.way_back = None, None
        if self.crossover is None:
            self.crossover = Counter()
        return bool(crossover.run(self.crossover))

    def retreat(self) -> Any:
        """Abandon a later start's find, or a point. Returns what to go on from, if anything."""
        if self.way_back is None:
            return None
        self.dropped.append(self.used)
        (self.used, found), self.way_back, self.trial_ends = self.way_back, None, INFINITY
        if found is None:
            found, self.used = self.find(create_default("start")), self.last
        _forgive(self)
        return found

    def finish(self) -> cython.void:
        """The run is over. A later one goes on from the basis reached, whatever became of it."""
        self.way_back = None
        self.trial_ends = INFINITY

    def count(self, counters: dict[str, Any]) -> cython.int:
        counters["start_calls"] = _counted(self.called, self.earlier)
        counters["start_used"] = _counted([] if self.used is None else [self.used], self.earlier)
        counters["start_fallbacks"] = _counted(self.dropped, self.earlier)
        if self.crossover is not None:
            counters["crossover"] = dict(self.crossover)
        return 0

    def clear_counters(self) -> cython.int:
        self.earlier = self.called[:]
        if self.crossover is not None:
            self.crossover.subtract(dict(self.crossover))
        return 0

    def find(self, start: Any) -> Any:
        compiled: Start = start
        self.called.append(start)
        self.last = self.running = start
        self.objective = self.infeasibility = math.nan
        self.monitor.running = cython.cast(cython.p_void, start)
        try:
            if overrides(start, Start, "find"):
                found = _checked(start, start.find(self), self.shape)
            else:
                with cython.nogil:
                    for i in range(self.rows):
                        self.basic[i] = self.columns + i
                    has_basis = compiled.c_find(self)
                found = True if has_basis else None
        finally:
            self.running = None
        self.monitor.running = cython.NULL
        if found is None:
            self.dropped.append(start)
        return found

    def units(self) -> tuple[Floats, Floats]:
        values, prices = self.problem.units()
        return values[: self.columns], prices[self.columns :]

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


@cython.cfunc
def _counted(starts: list[Start], earlier: list[Start]) -> dict[str, int]:
    return {name_of(type(start)): 0 if start in earlier else 1 for start in starts}


def _reconsider(starter: Starter, work: float) -> float:
    """Raise TakeOver if a trial is over, or a later start is due and finds something. Otherwise
    say at what work to ask again.
    """
    if work >= starter.trial_ends:
        raise TakeOver(starter.retreat())
    while starter.waiting and starter.trial_ends == INFINITY:
        start = starter.waiting[0]
        if not _is_due(starter, start, work):
            return INFINITY if starter.due == INFINITY else NEXT_LOOK * work
        starter.due = 0.0
        if (found := starter.find(starter.waiting.pop(0))) is not None:
            vertex = solution.vertex(starter.pivoting.state)
            starter.way_back = starter.used, Basis(vertex.column_status, vertex.row_status)
            starter.outlook = None
            starter.used, starter.trial_ends = start, (1.0 + TRIAL) * work
            _forgive(starter)
            raise TakeOver(found)
    return starter.trial_ends


@cython.cfunc
def _is_due(starter: Starter, start: Any, work: float) -> cython.bint:
    """The work that lies plainly ahead counts as spent."""
    state, infeasible = starter.pivoting.state, 0
    for k in range(state.rows):
        excess = max(state.x_lower[k] - state.x[k], state.x[k] - state.x_upper[k])
        infeasible += excess > state.primal_tolerance
    outlook = starter.outlook = starter.outlook or Outlook()
    spent = work + outlook.work_ahead(starter.pivoting.iterations, work, infeasible)
    if spent >= starter.due:
        starter.due = _forecast(starter, start, spent)
    return spent >= starter.due


@cython.cfunc
def _forecast(starter: Starter, start: Any, work: float) -> float:
    starter.monitor.running = cython.cast(cython.p_void, start)
    due = start.forecast(starter, work)
    starter.monitor.running = cython.NULL
    if not isinstance(due, Real) or math.isnan(due):
        raise fault(start, f"must return an amount of work from forecast, not {due!r}")
    return float(due)


@cython.cfunc
def _forgive(starter: Starter) -> cython.int:
    """The troubles of one basis are not held against the next."""
    starter.pivoting.retry.setbacks = 0
    starter.pivoting.watchdog.start(starter.pivoting.iterations)
    starter.pivoting.state.set_tolerances(starter.tolerances[0], starter.tolerances[1])
    return 0


@cython.cfunc
def _checked(start: Any, found: Any, shape: Any) -> Any:
    rows, columns = shape
    parts: dict[str, Any]
    if isinstance(found, Basis):
        parts = {"columns": (found.columns, columns), "rows": (found.rows, rows)}
    elif isinstance(found, Point):
        parts = {"x": (found.x, columns), "duals": (found.duals, rows)}
    elif found is None:
        return None
    else:
        raise fault(start, f"must return a Basis, a Point or None, not {type(found).__name__}")
    for name, (array, size) in parts.items():
        if array is not None and array.shape != (size,):
            model = f"a model of {rows} rows and {columns} columns"
            raise fault(start, f"returned {name} of shape {array.shape} for {model}")
        if array is not None and not np.isfinite(array).all():
            raise fault(start, f"returned {name} with a NaN or an infinity")
    return found
