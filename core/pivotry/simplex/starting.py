"""The engine's side of the starts: it calls them in turn, and checks what they give."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex.scaled import ScaledProblem
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.start import Start

from pivotry.model.basis import Basis
from pivotry.model.point import Point
from pivotry.strategy.base import overrides
from pivotry.strategy.config import create_default
from pivotry.strategy.registry import fault

# A later start is first asked after this much work, and this much more for each entry of the
# matrix, so that an easy model does not even pay for the question.
FIRST_LOOK = cython.declare(cython.double, 1e6)
FIRST_LOOK_PER_ENTRY = cython.declare(cython.double, 20.0)
# It is asked again no sooner than when the work has grown by this factor.
NEXT_LOOK = cython.declare(cython.double, 1.05)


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
        self.called: list[Start] = []
        self.last: Any = None
        self.running: Start | None = None
        self.objective = self.infeasibility = 0.0

    def first(self) -> Any:
        """What the first start finds. If it gives up the next is called, and then the default."""
        self.primal = self.method == "primal"
        while self.waiting:
            if (found := self.find(self.waiting.pop(0))) is not None:
                return found
        return self.find(create_default("start"))

    def first_look(self) -> cython.double:
        """The work at which to call `reconsider`. A method that was asked for runs to its end."""
        if not self.waiting or self.method != "auto":
            return INFINITY
        return FIRST_LOOK + FIRST_LOOK_PER_ENTRY * self.problem.nonzeros

    def reconsider(self, work: float) -> float:
        """Raise TakeOver if a later start is due and finds something, or say when to ask again."""
        while self.waiting:
            start = self.waiting[0]
            self.monitor.running = cython.cast(cython.p_void, start)
            due = float(start.forecast(self, work))
            self.monitor.running = cython.NULL
            if due != due:
                raise fault(start, "returned NaN from forecast")
            if due > work:
                return max(due, NEXT_LOOK * work)
            if (found := self.find(self.waiting.pop(0))) is not None:
                raise TakeOver(found)
        return INFINITY

    def find(self, start: Any) -> Any:
        compiled: Start = start
        self.called.append(start)
        self.last = self.running = start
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
        return found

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
def _checked(start: Any, found: Any, shape: Any) -> Any:
    rows, columns = shape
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
