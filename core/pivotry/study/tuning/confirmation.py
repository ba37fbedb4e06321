"""Whether runs that the search did not see bear out its winner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.planning.variants import DEFAULTS
from pivotry.study.reports import sections
from pivotry.study.reports.document import counted
from pivotry.study.rows import Row
from pivotry.study.statistics import Comparison

FRESH, LEFT_OUT = "fresh runs", "left out"
TUNED_LABEL = "tuned"
# From this many models on, one in three is kept from the search.
ENOUGH_MODELS = 6


def comparisons_of(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[Comparison]:
    return [Comparison(one, rows, one["name"] == FRESH) for one in plan["experiments"]]


def judge(plan: Mapping[str, Any], rows: Sequence[Row], best: str) -> tuple[bool, list[str]]:
    """Whether the search's winner is to be kept, and why."""
    fresh, *others = comparisons_of(plan, rows)
    gain = fresh.ratio(TUNED_LABEL, "seconds")
    unseen = others[0].ratio(TUNED_LABEL, "seconds") if others else None
    taken = f"On fresh runs it takes {sections.speed(gain)}." if gain else "It has no time."
    keep = False
    if any(one.failed_alone(TUNED_LABEL) for one in (fresh, *others)):
        sentences = [f"Keep the defaults: the search's best, {best}, fails runs that they finish."]
    elif fresh.failed_alone(DEFAULTS):
        keep, sentences = True, [f"Use {best}: it finishes runs that the defaults fail."]
    elif gain is None or not gain.is_lower:
        sentences = [f"Keep the defaults: the gain of the search's best, {best}, is only noise."]
        sentences.append(taken)
    elif unseen and unseen.is_higher:
        sentences = [f"Keep the defaults: the search's best, {best}, loses on other models.", taken]
    else:
        keep, sentences = True, [f"Use {best}: it is {1 - gain.value:.0%} faster.", taken]
    if unseen:
        models = counted(len(others[0].models), "model")
        noise = "" if unseen.is_lower or unseen.is_higher else ", which is within the noise"
        sentences.append(f"On {models} left out of the search: {sections.speed(unseen)}{noise}.")
    elif not others:
        sentences.append(
            f"With fewer than {ENOUGH_MODELS} models none is left out of the search, "
            "so this says nothing about other models."
        )
    return keep, sentences
