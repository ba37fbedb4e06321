"""Where a solve has got to, and what the remedies need of it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from enum import IntEnum
from typing import NamedTuple, Protocol

from pivotry.certificate.verdict import Verdict
from pivotry.model.basis import Basis
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Status
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine
from pivotry.strategy.config import Config


class Grade(IntEnum):
    """How near a claim is to a proof. docs/verdicts.md has the table."""

    NONE = 0
    NEARBY = 1
    TOLERATED = 2
    SENSITIVE = 3
    SURE = 4


class Answer(NamedTuple):
    status: Status
    vertex: Vertex | Basis | None
    verdict: Verdict | None = None
    grade: Grade = Grade.NONE

    @property
    def holds(self) -> bool:
        return self.grade >= Grade.TOLERATED

    @property
    def doubtful(self) -> bool:
        return Grade.NONE < self.grade < Grade.SURE

    @property
    def basis(self) -> Basis | None:
        vertex = self.vertex
        if isinstance(vertex, Vertex):
            return Basis._trusted(vertex.column_status, vertex.row_status)
        return vertex


class IterationLimit(Exception):
    """Unwinds the rational simplex method."""


class Solving(Protocol):
    """One solve under way, within its limits. The driver's `Run` explains each member."""

    config: Config
    monitor: Monitor

    @property
    def has_engine(self) -> bool: ...
    @property
    def engine(self) -> Engine: ...
    @property
    def iterations(self) -> int: ...
    @property
    def iterations_left(self) -> float: ...
    def restart(
        self, problem: Problem, basis: Vertex | Basis | None, config: Config | None = None
    ) -> Engine: ...
    def iterate(self, method: str, primal: float, dual: float, most: float = ..., /) -> Status: ...
    def distrust_engine(self, threshold: float) -> None: ...
    def announce_remedy(self, message: str) -> None: ...
    def count(self, counter: str) -> None: ...
    def rationals(self, start: Answer) -> AbstractContextManager[Callable[[int], None]]: ...
