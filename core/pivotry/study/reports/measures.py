"""The measures that a report shows, and its words for them."""

from __future__ import annotations

from typing import NamedTuple

from pivotry.study.rows import REPLAY
from pivotry.study.statistics import Comparison, Ratio, number

TITLES = {
    "seconds": "Time",
    "seconds_per_iteration": "Time per iteration",
    "work": "Counted work",
    "iterations": "Iterations",
    "factorizations": "Factorizations",
    "mean_factor_nonzeros": "Nonzeros, fresh factors",
    "mean_iteration_nonzeros": "Nonzeros, all iterations",
    "mean_growth_percent": "Growth per update",
    "residual_scaled": "Residual, scaled units",
    "residual_original": "Residual, original units",
}
# Those for which a terminal has room.
SHORT_TITLES = {
    "seconds": "Time",
    "work": "Work",
    "iterations": "Iterations",
    "mean_factor_nonzeros": "Fresh",
    "mean_iteration_nonzeros": "Mean",
}
NONZEROS = ("mean_factor_nonzeros", "mean_iteration_nonzeros")


class Words(NamedTuple):
    """How sentences speak of what a study ranks by."""

    beats: str
    clearly_beats: str
    is_best: str
    better: str
    worse: str
    saves: str


WORDS = {
    "time": Words(
        "is faster than",
        "is clearly faster than",
        "is the fastest",
        "faster than",
        "Slower than",
        "is {:.0%} faster",
    ),
    "work": Words(
        "needs less work than",
        "clearly needs less work than",
        "needs the least work",
        "less work than",
        "More work than",
        "needs {:.0%} less work",
    ),
    "iterations": Words(
        "needs fewer iterations than",
        "clearly needs fewer iterations than",
        "needs the fewest iterations",
        "fewer iterations than",
        "More iterations than",
        "needs {:.0%} fewer iterations",
    ),
}


def metrics(comparison: Comparison) -> list[str]:
    """The one that ranks comes first, and then those that explain it best."""
    if comparison.mode == REPLAY:
        rest = ["seconds", "work", "factorizations", *NONZEROS, "mean_growth_percent"]
    elif comparison.by == "time":
        rest = ["seconds_per_iteration", "work", "iterations", *NONZEROS]
    else:
        rest = ["work", "iterations", "seconds", "seconds_per_iteration", *NONZEROS]
    return list(dict.fromkeys([comparison.metric, *rest]))


def amount(ratio: Ratio, by: str) -> str:
    """Such as "0.80 times the time (0.75 to 0.86)"."""
    return f"{number(ratio.value)} times the {by} ({ratio.interval()})"
