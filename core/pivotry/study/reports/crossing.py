"""The report of `study run`: which variant is best, if any is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.reports import sections
from pivotry.study.reports.document import Document, Section, counted, listed
from pivotry.study.rows import REPLAY, Row
from pivotry.study.statistics import Comparison


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    comparison = Comparison(plan["experiments"][0], rows)
    title = (
        f"Pivotry study: {counted(len(comparison.variants), 'variant')} "
        f"{'replayed ' * (comparison.mode == REPLAY)}on {counted(len(comparison.models), 'model')}"
        f", {counted(len(comparison.seeds), 'seed')} each"
    )
    return Document(
        title,
        [*conclusion(comparison), *sections.cautions(plan, rows)],
        [sections.ratio_table(comparison)],
        [
            *sections.failure_sections(rows),
            Section("Ratios", [sections.interval_figure(comparison)]),
            *sections.details(comparison),
            sections.method_section(rows),
        ],
    )


def conclusion(comparison: Comparison) -> list[str]:
    """A variant that fails where another succeeds is never the winner, however fast it is."""
    base = comparison.baseline
    sound = [one for one in sections.ranked(comparison) if not comparison.failed_alone(one)]
    ratios = {one: comparison.ratio(one, "seconds") for one in sound if one != base}
    timed = {one: ratio for one, ratio in ratios.items() if ratio}
    faster = [one for one, ratio in timed.items() if ratio.is_lower]
    slower = [one for one, ratio in timed.items() if ratio.is_higher]
    if not any(row["ok"] for row in comparison.rows):
        sentences = ["No run finished, so nothing can be compared."]
    elif not sound:
        sentences = ["There is no winner: every variant fails a run that another finishes."]
    elif base not in sound:
        sentences = [f"{base} fails runs that are finished by {listed(sound)}."]
    elif faster:
        best = faster[0]
        sentences = [f"{best} is faster than {base}: it takes {sections.speed(timed[best])}."]
        sentences += _why(comparison, best)
        leads = {one: comparison.ratio(best, "seconds", one) for one in timed if one != best}
        if level := [one for one, lead in leads.items() if lead and not lead.is_lower]:
            sentences.append(f"Its lead over {listed(level)} is within the noise.")
    elif sound == [base]:
        sentences = [f"Every other variant fails runs that {base} finishes."]
    elif timed and len(slower) == len(timed):
        among = " of those that finish" if len(sound) < len(comparison.variants) else ""
        sentences = [f"{base} is the fastest{among}."]
    else:
        sentences = [f"No variant is clearly faster than {base}."]
        level = [one for one in timed if one not in slower]
        if level and all(timed[one].low > 0 for one in level):
            sentences.append(f"Its difference from {listed(level)} is within the noise.")
        else:
            sentences.append("One run each cannot tell a gain from noise: use more seeds.")
    if slower and base in sound:
        shown = [f"{one} at {timed[one]}" for one in slower]
        sentences.append(f"Slower than {base}: {listed(shown, 3)}.")
    total = len(comparison.models) * len(comparison.seeds)
    for one in comparison.variants:
        if failed := len(comparison.failures(one)):
            sentences.append(f"{one} failed {failed} of {total} runs: {comparison.causes(one)}.")
    return sentences


def _why(comparison: Comparison, variant: str) -> list[str]:
    """Whether the gain is in the iterations' cost, or in their number."""
    parts = []
    for metric in sections.metrics(comparison)[1:4]:
        if ratio := comparison.ratio(variant, metric):
            parts.append(f"{sections.TITLES[metric].lower()} {ratio}")
    return [f"Behind that: {listed(parts)}."] if parts else []
