"""What a reader must know before trusting the figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.reports.document import counted, listed
from pivotry.study.reports.order import named
from pivotry.study.rows import REPLAY, Row
from pivotry.study.statistics import Comparison

# Below this a solve is mostly setting up and checking, whatever the strategies.
TINY_SECONDS = 0.002


def on_variants(comparison: Comparison) -> list[str]:
    """Where a ratio does not measure a strategy's idea."""
    variants, base = comparison.variants, comparison.baseline
    notes = []
    if idle := _idle(comparison):
        they = "it" if len(idle) == 1 else "they"
        notes.append(f"Not tested, as {they} never acted: {listed(idle, len(idle))}.")
    others = [one for one in variants if one != base and not comparison.untested(one)]
    if alike := [one for one in others if comparison.follows_baseline(one)]:
        notes.append(
            f"The same pivots and work as {comparison.baseline_name} in every run: "
            f"{named(comparison, alike)}."
        )
    helped = {row["variant"] for row in comparison.rows if "stepped in" in (row["message"] or "")}
    if helped:
        names = named(comparison, [one for one in variants if one in helped])
        notes.append(f"The engine had to step in for {names}: see the report's warnings.")
    subjects = (title for one in variants for title in comparison.subjects(one))
    if comparison.by == "iterations" and any(title.startswith("start=") for title in subjects):
        notes.append("Iterations leave out what a start does. Compare starts by work or by time.")
    slowed = [title for one in variants for title in comparison.subjects(one, "interpreted")]
    if slowed and comparison.by == "time":
        flags = "--by work" if comparison.mode == REPLAY else "--by work or --by iterations"
        names = listed(list(dict.fromkeys(slowed)), len(slowed))
        notes.append(
            f"Time includes the cost of Python in {names}. To judge the idea alone, use {flags}."
        )
    return notes


def on_runs(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[str]:
    notes = []
    if missing := len(plan["runs"]) - len(rows):
        notes.append(f"The study is unfinished: {counted(missing, 'run')} to go.")
    timed = all(one.get("by", "time") == "time" for one in plan["experiments"])
    if timed and rows and 0 < max(row["seconds"] or 0.0 for row in rows) < TINY_SECONDS:
        notes.append("Every run takes under 2 ms, so times say little: try larger models.")
    places: dict[tuple[str, ...], set[object]] = {}
    recordings: dict[tuple[object, ...], set[object]] = {}
    for row in rows:
        places.setdefault((row["experiment"], row["model"]), set()).add(row["host"])
        if row["recording"]:
            run = row["experiment"], row["model"], row["seed"]
            recordings.setdefault(run, set()).add(row["recording"])
    if split := sorted({model for (_, model), hosts in places.items() if len(hosts) > 1}):
        notes.append(f"The runs of {listed(split)} were timed on more than one host.")
    if any(len(digests) > 1 for digests in recordings.values()):
        notes.append("The recorded solve does not repeat itself, so the replays differ in pivots.")
    return notes


def _idle(comparison: Comparison) -> list[str]:
    """The untested strategies. One that acted in other company is named with its variant."""
    acted = {
        title
        for variant in comparison.variants
        for title, counts in comparison.actions(variant).items()
        if any(counts)
    }
    names = (
        f"{title} in {comparison.title(variant)}" if title in acted else title
        for variant in comparison.variants
        for title in comparison.idle(variant)
    )
    return list(dict.fromkeys(names))
