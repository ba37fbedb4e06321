"""The report of `study run`: which variant is best, if any is."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.reports import cautions, sections
from pivotry.study.reports.document import Document, Section, counted, listed
from pivotry.study.reports.figures import interval_figure
from pivotry.study.reports.measures import TITLES, WORDS, amount, metrics
from pivotry.study.reports.order import named, ranked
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
        [*conclusion(comparison), *cautions.on_variants(comparison), *cautions.on_runs(plan, rows)],
        [sections.ratio_table(comparison)],
        [
            *sections.failure_sections(rows),
            Section("Ratios", [interval_figure(comparison)]),
            *sections.details(comparison),
            sections.method_section(rows),
        ],
        [sections.brief_table(comparison)],
    )


def conclusion(comparison: Comparison) -> list[str]:
    """The winner is never a variant that fails where another succeeds, or that was not tested."""
    base, name, title = comparison.baseline, comparison.baseline_name, comparison.title
    sound = [one for one in ranked(comparison) if not comparison.failed_alone(one)]
    if not any(row["ok"] for row in comparison.rows):
        sentences = ["No run finished, so nothing can be compared."]
    elif not sound:
        sentences = ["There is no winner: every variant fails a run that another finishes."]
    elif base not in sound:
        sentences = [f"{name} fails runs that are finished by {named(comparison, sound)}."]
    elif sound == [base]:
        sentences = [f"Every other variant fails runs that {name} finishes."]
    elif tested := [one for one in sound if one != base and not comparison.untested(one)]:
        sentences = _against_baseline(comparison, tested)
    else:
        sentences = [f"Nothing was tested against {name}: try larger models or other options."]
    total = len(comparison.models) * len(comparison.seeds)
    for one in comparison.variants:
        if failed := len(comparison.failures(one)):
            causes = comparison.causes(one)
            sentences.append(f"{title(one)} failed {failed} of {total} runs: {causes}.")
    if name != title(base):
        sentences.append(f"The baseline has {comparison.baseline_has}.")
    return [re.sub("^the baseline", "The baseline", sentence) for sentence in sentences]


def _against_baseline(comparison: Comparison, variants: list[str]) -> list[str]:
    """`variants` are ranked, the best first."""
    base, words = comparison.baseline_name, WORDS[comparison.by]
    ratios = {one: r for one in variants if (r := comparison.ratio(one, comparison.metric))}
    better = [one for one, ratio in ratios.items() if ratio.is_lower]
    worse = [one for one, ratio in ratios.items() if ratio.is_higher]
    level = [one for one in ratios if one not in better + worse]
    if better:
        best, *rest = better
        takes = amount(ratios[best], comparison.by)
        sentences = [f"{comparison.title(best)} {words.beats} {base}: it takes {takes}."]
        sentences += _about_winner(comparison, best, [*rest, *level])
        if rest:
            sentences.append(f"Also {words.better} {base}: {named(comparison, rest, True)}.")
    elif worse and not level:
        everyone = len(variants) + 1 == len(comparison.variants)
        among = "" if everyone else " of those that finish and were tested"
        sentences = [f"{base} {words.is_best}{among}."]
    else:
        idle = any(map(comparison.untested, comparison.variants[1:]))
        sentences = [f"No {'tested ' * idle}variant {words.clearly_beats} {base}."]
    if worse:
        sentences.append(f"{words.worse} {base}: {named(comparison, worse, True)}.")
    if any(ratios[one].low == 0 for one in level):
        sentences.append("One run each cannot tell a gain from noise: use more seeds.")
    elif level:
        sentences.append(f"Within the noise of {base}: {named(comparison, level)}.")
    return sentences


def _about_winner(comparison: Comparison, best: str, rivals: list[str]) -> list[str]:
    """Whether the gain is in the iterations' cost or in their number, and who is close."""
    behind = [
        f"{TITLES[metric].lower()} {ratio}"
        for metric in metrics(comparison)[1:4]
        if (ratio := comparison.ratio(best, metric))
    ]
    sentences = [f"Its other ratios: {listed(behind)}."] if behind else []
    leads = {one: comparison.ratio(best, comparison.metric, one) for one in rivals}
    if close := [one for one, lead in leads.items() if lead and not lead.is_lower]:
        sentences.append(f"Its lead over {named(comparison, close)} is within the noise.")
    return sentences
