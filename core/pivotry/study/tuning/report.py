"""The report of `study tune`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.planning.variants import DEFAULTS
from pivotry.study.reports import sections
from pivotry.study.reports.document import Document, Listing, Section, Table, counted
from pivotry.study.rows import Row
from pivotry.study.running.folder import TUNED
from pivotry.study.statistics import number
from pivotry.study.tuning.confirmation import (
    comparisons_of,
    judge,
)
from pivotry.study.tuning.search import SEARCH


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    if "search" not in plan:
        sentence = "The search is unfinished. The same command resumes it."
        return Document("Pivotry study: tuning", [sentence], [], sections.failure_sections(rows))
    search = plan["search"]
    comparisons = comparisons_of(plan, rows)
    tried = counted(len(search["log"]), "combination")
    summary = []
    if search["best"] != DEFAULTS:
        conclusion = judge(plan, rows, search["best"])[1]
        captions = ("Fresh runs on the models of the search. ", "Models left out of the search. ")
        for comparison, caption in zip(comparisons, captions, strict=False):
            summary.append(sections.ratio_table(comparison, caption))
    elif search["log"]:
        conclusion = [f"Keep the defaults: of {tried} tried, none is faster beyond the noise."]
    else:
        conclusion = ["Nothing was tried, so the config holds the defaults."]
    ending = "found no more to try" if search["finished"] else "ran out of time: raise the budget"
    conclusion.append(f"The search tried {tried} within {search['budget']:g} s, and {ending}.")
    if failed := [row for row in rows if not row["ok"]]:
        during = sum(row["experiment"].startswith(SEARCH) for row in failed)
        conclusion.append(f"{counted(len(failed), 'run')} failed, {during} of them in the search.")
    log = [
        [
            one["variant"],
            one["against"],
            number(one["ratio"]) if one["ratio"] else "-",
            one["outcome"],
        ]
        for one in search["log"]
    ]
    caption = "Each challenger's time over the leader's. A winner's is flattered by its luck."
    steps = Table(caption, ["Challenger", "Leader", "Time", "Outcome"], log, (0, 1, 3))
    return Document(
        f"Pivotry study: tuning for {counted(search['models'], 'model')}",
        [*conclusion, *sections.cautions(plan, rows)],
        summary,
        [
            Section(TUNED, [Listing(search["toml"])]),
            Section("The search", [steps]),
            *sections.failure_sections(rows),
            *sections.details(comparisons[0]),
            sections.method_section(rows),
        ],
    )
