"""The link from compiled loops to the world outside: the clock, Ctrl-C and progress."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import monotonic
from cython.cimports.libc.math import INFINITY

from pivotry.strategy.registry import blame

# Rare enough that waiting for the GIL costs nothing, and often enough to feel immediate.
REPORT_SECONDS = cython.declare(cython.double, 0.2)


class TimeLimitReached(Exception):
    """Unwinds the compiled loops, which leave a valid basis behind."""


class Monitor:
    """Compiled loops call `poll`, which may raise. `report` is called a few times a second.

    `running` points at a strategy while it is being called, so that its exceptions, compiled or
    not, can be put down to it at no cost to the call.
    """

    def __init__(self) -> None:
        self.report: Callable[[], object] | None = None
        self.running: cython.p_void = cython.NULL
        self.start(None)

    def start(self, seconds: float | None) -> None:
        """Begin a run that may take this long."""
        now = monotonic()
        self.deadline: float = INFINITY if seconds is None else now + seconds
        self.next_report: float = min(now + REPORT_SECONDS, self.deadline)

    def expired(self) -> bool:
        """For loops that stop by themselves at the deadline. Ctrl-C still raises."""
        PyErr_CheckSignals()
        return monotonic() >= self.deadline

    def check(self) -> None:
        """`poll`, for Python."""
        self.poll()

    def poll(self) -> cython.int:
        now = monotonic()
        if now >= self.next_report:
            self.next_report = min(now + REPORT_SECONDS, self.deadline)
            with cython.gil:
                PyErr_CheckSignals()
                if now >= self.deadline:
                    raise TimeLimitReached
                if self.report is not None:
                    self.report()
        return 0

    def __enter__(self) -> None:
        self.running = cython.NULL

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        """Turn an exception from a strategy into an error that names it."""
        if error is None or self.running == cython.NULL:
            return
        strategy: Any = cython.cast(object, self.running)
        self.running = cython.NULL
        blame(strategy, error)
