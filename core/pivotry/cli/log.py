"""The log that `--verbose` writes to standard error: plain lines, which need no terminal."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pivotry.cli.progress import describe_progress
from pivotry.cli.terminal import note
from pivotry.driver.run import Progress
from pivotry.model.result import Result
from pivotry.report.display import count

# Within one phase, lines of progress are this far apart.
SECONDS_APART = 1.0

logger = logging.getLogger("pivotry")


class _Lines(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._started = time.perf_counter()

    def emit(self, record: logging.LogRecord) -> None:
        note(f"{time.perf_counter() - self._started:7.2f} s  {record.getMessage()}")


@contextmanager
def verbose_log() -> Iterator[None]:
    """Print all that the library and the program log."""
    handler, level = _Lines(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)


def logged_progress() -> Callable[[Progress], None]:
    """A `progress` callback for `solve`."""
    last: Progress | None = None

    def log(step: Progress) -> None:
        nonlocal last
        if last is None or step.phase != last.phase or step.seconds >= last.seconds + SECONDS_APART:
            last = step
            logger.debug("%s", describe_progress(step))

    return log


def log_work(result: Result) -> None:
    stats = result.stats
    for rule, number in stats.get("presolve", {}).items():
        logger.debug("presolve removed %d by its rule %r", number, rule)
    for phase, number in stats.get("iterations_by_phase", {}).items():
        if number:
            logger.debug("%s took %s", phase, count(number, "iteration"))
    logger.debug("the solve made %s", count(stats["factorizations"], "factorization"))
