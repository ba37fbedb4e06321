"""The starts of one engine: the first begins, and a later one takes over when it is due."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from pivotry.driver.outlook import Outlook
from pivotry.model.basis import Basis
from pivotry.model.point import Point
from pivotry.simplex import starting
from pivotry.simplex.engine import Engine, Outcome
from pivotry.simplex.starting import Find, LiveModel
from pivotry.strategy.config import create_default
from pivotry.strategy.option import name_of
from pivotry.strategy.start import Start

# A later start is first asked after this much work, and this much more for each entry of the
# matrix, so that an easy model does not even pay for the question.
FIRST_LOOK = 1e6
FIRST_LOOK_PER_ENTRY = 20.0
# The engine pauses for another look whenever the work has grown by this factor.
NEXT_LOOK = 1.15
# What it finds is on trial, unless that is a nearly optimal point. If the solve has not ended after
# this many times the work done before, the engine goes back to the basis that it had.
TRIAL = 4.0


class Starts:
    """`called`, `used` and `dropped` count by name, for a result's `stats`."""

    def __init__(self, starts: list[Start], threads: int) -> None:
        self.called: dict[str, int] = {}
        self.used: dict[str, int] = {}
        self.dropped: dict[str, int] = {}
        self._waiting, self._threads = list(starts), threads
        self._running: Start | None = None
        self._due = 0.0  # The latest forecast of the first that is waiting.

    def run(
        self,
        engine: Engine,
        settings: tuple[str, float, float],
        iteration_limit: float,
        observer: Callable[[int, int], object] | None,
    ) -> Outcome:
        """Solve from scratch. `settings` are the arguments of `Engine.begin`."""
        self._model = LiveModel(engine.problem, settings[0], self._threads, engine.monitor)
        self._outlook, self._on_trial = Outlook(), False
        # What to go back to: the count of the start that was in use, and the basis reached from it.
        self._way_back: tuple[dict[str, int], Basis | None] | None = None
        self._look_at = FIRST_LOOK + FIRST_LOOK_PER_ENTRY * engine.problem.nonzeros
        find: Find | None = self._first()
        if settings[0] != "auto":  # A method that was asked for runs to its end.
            self._waiting.clear()
        while True:
            if find is not None:
                engine.begin(*settings)
                if engine.start_from(find):
                    self._waiting.clear()
                    self._on_trial = False
            looks = self._waiting or self._on_trial
            outcome = engine.run(iteration_limit, self._look_at if looks else math.inf, observer)
            if outcome == Outcome.OUT_OF_WORK:
                find = self._retreat() if self._on_trial else self._look(engine)
            elif outcome == Outcome.STUCK and self._way_back:
                find = self._retreat()
            else:
                return outcome

    def progress(self) -> tuple[str, float, float] | None:
        """As the engine's, while a start is at work."""
        if self._running is None:
            return None
        return name_of(type(self._running)), *starting.reported(self._model)

    def count(self, stats: dict[str, Any]) -> None:
        stats["start_calls"], stats["start_used"] = self.called.copy(), self.used.copy()
        stats["start_fallbacks"] = self.dropped.copy()

    def clear_counters(self) -> None:
        for counts in (self.called, self.used, self.dropped):
            for name in counts:
                counts[name] = 0

    def _first(self) -> Find:
        """If a start gives up the next is called, and then the default."""
        find = None
        while find is None:
            find = self._call(self._waiting.pop(0) if self._waiting else create_default("start"))
        if isinstance(find, Point):
            self._way_back = {}, None
        return find

    def _call(self, start: Start) -> Find | None:
        name, self._running = name_of(type(start)), start
        self.called[name] = 1
        try:
            find = starting.find(start, self._model)
        finally:
            self._running = None
        if find is None:
            self.dropped[name] = 1
        else:
            self.used = {name: 1}
        return find

    def _look(self, engine: Engine) -> Find | None:
        """What a later start finds, if one is due. The work that plainly lies ahead is as spent."""
        work, used = engine.work, self.used
        while self._waiting:
            ahead = self._outlook.work_ahead(engine.iterations, work, engine.infeasibilities)
            if work + ahead >= self._due:
                self._due = starting.forecast(self._waiting[0], self._model, work + ahead)
            if work + ahead < self._due:
                self._look_at = math.inf if self._due == math.inf else NEXT_LOOK * work
                break
            self._due = 0.0
            if (find := self._call(self._waiting.pop(0))) is not None:
                vertex = engine.vertex()
                self._way_back = used, Basis(vertex.column_status, vertex.row_status)
                self._outlook, self._on_trial = Outlook(), True
                self._look_at = (1.0 + TRIAL) * work
                return find
        return None

    def _retreat(self) -> Find | None:
        """Abandon a later start's find for the basis before it, or a point for the default."""
        assert self._way_back is not None
        self.dropped |= self.used
        (self.used, basis), self._way_back, self._on_trial = self._way_back, None, False
        return self._call(create_default("start")) if basis is None else basis
