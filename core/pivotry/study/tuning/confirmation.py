"""Whether runs that the search did not see bear out its winner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.planning.variants import DEFAULTS
from pivotry.study.reports.document import counted
from pivotry.study.reports.measures import WORDS, amount
from pivotry.study.rows import Row
from pivotry.study.statistics import Comparison

FRESH, LEFT_OUT = "fresh runs", "left out"
TUNED_LABEL = "tuned"
# From this many models on, one in three is kept from the search.
ENOUGH_MODELS = 6


def comparisons_of(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[Comparison]:
    return [Comparison(one, rows, one["name"] == FRESH) for one in plan["experiments"]]


def baseline_name(comparison: Comparison) -> str:
    return "the defaults" if comparison.baseline == DEFAULTS else "the config in use"


def judge(plan: Mapping[str, Any], rows: Sequence[Row], best: str) -> tuple[bool, list[str]]:
    """Whether the search's winner is to be kept, and why."""
    fresh, *others = comparisons_of(plan, rows)
    gain = fresh.ratio(TUNED_LABEL, fresh.metric)
    unseen = others[0].ratio(TUNED_LABEL, fresh.metric) if others else None
    base, by = baseline_name(fresh), fresh.by
    taken = "It has no fresh run to compare."
    if gain:
        taken = f"On fresh runs against {base} it takes {amount(gain, by)}."
    they_finish = "they finish" if fresh.baseline == DEFAULTS else f"{base} finishes"
    keep, stay = False, f"Keep {base}: the search's best, {best},"
    if any(one.failed_alone(TUNED_LABEL) for one in (fresh, *others)):
        sentences = [f"{stay} fails runs that {they_finish}."]
    elif fresh.failed_alone(fresh.baseline):
        keep, sentences = True, [f"Use {best}: it finishes runs that fail with {base}."]
    elif fresh.follows_baseline(TUNED_LABEL):
        sentences = [f"{stay} leaves every pivot of the fresh runs the same."]
    elif fresh.untested(TUNED_LABEL):
        advice = "Any gain comes from what it replaces. Try larger models or other options."
        sentences = [f"{stay} never acted, and so was not tested.", advice]
    elif gain is None or not gain.is_lower:
        sentences = [f"Keep {base}: the gain of the search's best, {best}, is only noise.", taken]
    elif unseen and unseen.is_higher:
        sentences = [f"{stay} loses on other models.", taken]
    else:
        keep, sentences = True, [f"Use {best}: it {WORDS[by].saves.format(1 - gain.value)}.", taken]
    if unseen:
        models = counted(len(others[0].models), "model")
        noise = "" if unseen.is_lower or unseen.is_higher else ", which is within the noise"
        sentences.append(f"On {models} left out of the search: {amount(unseen, by)}{noise}.")
    elif not others:
        sentences.append(
            f"With fewer than {ENOUGH_MODELS} models none is left out of the search, "
            "so this says nothing about other models."
        )
    return keep, sentences
