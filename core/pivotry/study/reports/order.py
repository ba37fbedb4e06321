"""Which variants come first, and which are shown where there is no room for all."""

from __future__ import annotations

import math
from collections.abc import Iterable

from pivotry.study.reports.document import listed
from pivotry.study.statistics import Comparison


def ranked(comparison: Comparison) -> list[str]:
    """The fewest failures first, then those that were tested, and among equals the best."""

    def rank(variant: str) -> tuple[int, bool, float]:
        ratio = comparison.ratio(variant, comparison.metric)
        idle = variant != comparison.baseline and comparison.untested(variant)
        return len(comparison.failures(variant)), idle, ratio.value if ratio else math.inf

    return sorted(comparison.variants, key=rank)


def by_effect(comparison: Comparison, variants: Iterable[str]) -> list[str]:
    """The furthest from the baseline first, for better or worse, and the untested last."""

    def effect(variant: str) -> float:
        if comparison.untested(variant):
            return -1.0
        ratio = comparison.ratio(variant, comparison.metric)
        return abs(math.log(ratio.value)) if ratio else math.inf

    return sorted(variants, key=effect, reverse=True)


def chosen(comparison: Comparison, variants: Iterable[str], most: int) -> list[str]:
    """The `most` with the largest effects, and more if a third party's strategy would be missed."""
    kept: list[str] = []
    seen: set[str] = set()
    for variant in by_effect(comparison, variants):
        theirs = set(comparison.subjects(variant, "third_party"))
        if len(kept) < most or theirs - seen:
            kept.append(variant)
            seen |= theirs
    return kept


def plotted(comparison: Comparison, most: int) -> list[str]:
    """The baseline, the best variant, and those chosen from the rest."""
    first = list(dict.fromkeys([comparison.baseline, ranked(comparison)[0]]))
    rest = [one for one in comparison.variants if one not in first]
    return first + chosen(comparison, rest, most - len(first))


def named(comparison: Comparison, variants: list[str], ratios: bool = False) -> str:
    """A list for a sentence."""
    texts = []
    for variant in chosen(comparison, variants, 4):
        at = f" at {comparison.ratio(variant, comparison.metric)}" if ratios else ""
        texts.append(comparison.title(variant) + at)
    if more := len(variants) - len(texts):
        texts.append(f"{more} more")
    return listed(texts, len(texts))
