"""A result with all that has been learnt about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from pivotry.analysis.explanation import Conflict, Runaway
from pivotry.analysis.ranging import Ranging
from pivotry.driver.run import Progress
from pivotry.model.result import Result


@attrs.frozen(eq=False)
class Findings:
    result: Result
    title: str = ""
    """What to call the model, such as the name of its file."""
    ranging: Ranging | None = None
    explanation: Conflict | Runaway | None = None
    progress: Sequence[Progress] = ()
    asked: tuple[str, ...] = ()
    """Which of `ranging` and `explanation` were asked for, whether or not there is one."""

    def extra_json(self) -> dict[str, Any]:
        """The keys that JSON has beyond those of the result."""
        found = {"ranging": self.ranging, "explanation": self.explanation}
        return {
            key: None if item is None else item.to_dict()
            for key, item in found.items()
            if item is not None or key in self.asked
        }


def time_left(result: Result) -> float | None:
    """A solve's time limit covers its ranging and its explanation too."""
    limit: float | None = result.strategies.get("time_limit")
    return None if limit is None else max(limit - result.seconds, 0.0)
