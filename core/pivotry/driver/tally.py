"""What a solve has done and said so far, over all its engines, and the result made from it."""

from __future__ import annotations

import logging
import time
from typing import Any

import attrs

from pivotry.certainty.answer import Answer, Grade
from pivotry.certainty.grade import reason
from pivotry.driver.counters import add, idle
from pivotry.model.kernels import assemble
from pivotry.model.model import Model
from pivotry.model.result import Result
from pivotry.strategy.config import Config, copy_record
from pivotry.strategy.registry import describe

logger = logging.getLogger("pivotry")

# A result is put together from these, which is quicker than by its constructor. What a verdict
# does not give stays None, and `strategies` is deferred.
_UNSET = dict.fromkeys(name for name in attrs.fields_dict(Result) if name != "strategies")


class Tally:
    """`iterations` and the counters are those of engines that are no longer at work."""

    def __init__(self) -> None:
        self.iterations = 0
        self._started = time.perf_counter()
        self._stats: dict[str, Any] = {}
        self._figures: dict[str, Any] = {}
        self._warnings: list[str] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def count(self, counters: dict[str, Any], iterations: int = 0) -> None:
        """Add some counters, whose dict is taken over."""
        self.iterations += iterations
        self._stats = add(counters, self._stats) if self._stats else counters

    def note_figures(self, figures: dict[str, Any]) -> None:
        """The first engine's strategies did the solve, and a later one's only mend it."""
        if figures:
            self._figures = figures | self._figures

    def warn(self, message: str) -> None:
        logger.info(message)
        self._warnings.append(message)

    def result(self, model: Model, config: Config, record: dict[str, Any], end: Answer) -> Result:
        """`record` is shared with other results, each of which copies it when asked."""
        stats = self._stats if "updates" in self._stats else idle() | self._stats
        if self._figures:
            stats["figures"] = self._figures
        warnings = [*model.warnings, *self._warnings, *_interventions(stats, config)]
        if integers := model.integer_count:
            plural = "s were" if integers > 1 else " was"
            warnings.append(f"{integers} integer column{plural} relaxed: this is the LP relaxation")
        if config.exact and model._rounded:
            warnings.append(
                "the exact answer is that of a model whose numbers were rounded to doubles "
                f"as they came in: first {model._rounded}"
            )
        status, _, claim, grade = end
        doubtful = claim is not None and grade != Grade.SURE
        fields = _UNSET.copy()
        if claim is not None:
            fields |= claim.fields
            fields["check"] = claim.check
            if doubtful:
                fields["check"] = attrs.evolve(claim.check, doubtful=True, reason=reason(end))
                warnings.append(f"doubtful: {reason(end)}")
        logger.info("%r: %s after %d iterations", model, status, self.iterations)
        fields["model"], fields["status"], fields["doubtful"] = model, status, doubtful
        fields["basis"], fields["iterations"] = end.basis, self.iterations
        fields["stats"], fields["warnings"] = stats, tuple(warnings)
        fields["_strategies"], fields["seconds"] = (copy_record, record), self.seconds
        return assemble(Result, fields)


def _interventions(stats: dict[str, Any], config: Config) -> list[str]:
    """What to say where the engine has had to correct a strategy."""
    said = []
    if inaccurate := stats.get("inaccurate_solves"):
        updater = describe(config.updater.cls)
        said.append(f"{updater} gave inaccurate solves in {inaccurate} of its audits")
    counts = stats.get("interventions")
    if counts and counts["pricing"]:
        rule, times = describe(config.pricing.cls), _times(counts["pricing"])
        said.append(f"{rule} chose no candidate, so the engine stepped in {times}")
    if counts and counts["ratio_test"]:
        rule, times = describe(config.ratio_test.cls), _times(counts["ratio_test"])
        said.append(f"{rule} chose no allowed step, so the engine stepped in {times}")
    if counts and counts["stalls"] and not config.perturb:
        times = _times(counts["stalls"])
        said.append(f"the pivots cycled or stalled, so the engine stepped in {times} to perturb")
    return said


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"
