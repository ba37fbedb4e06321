"""The report of `study tune`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.reports import cautions, sections
from pivotry.study.reports.document import Document, Listing, Section, Table, counted, listed
from pivotry.study.reports.measures import TITLES, WORDS
from pivotry.study.rows import Row
from pivotry.study.running.folder import TUNED
from pivotry.study.statistics import Comparison, number
from pivotry.study.tuning.confirmation import baseline_name, comparisons_of, judge
from pivotry.study.tuning.search import SAME_PIVOTS, SEARCH

_CAPTIONS = ("Fresh runs on the models of the search. ", "Models left out of the search. ")


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    if "search" not in plan:
        sentence = "The search is unfinished. The same command resumes it."
        return Document("Pivotry study: tuning", [sentence], [], sections.failure_sections(rows))
    search = plan["search"]
    comparisons = comparisons_of(plan, rows)
    fresh = comparisons[0]
    has_winner = search["best"] != fresh.baseline
    tables = list(zip(comparisons, _CAPTIONS, strict=False)) if has_winner else []
    verdict = judge(plan, rows, search["best"])[1] if has_winner else [_no_winner(search, fresh)]
    notes = [*cautions.on_variants(fresh), *cautions.on_runs(plan, rows)]
    return Document(
        f"Pivotry study: tuning for {counted(search['models'], 'model')}",
        [*verdict, *_course(search, rows), *notes],
        [sections.ratio_table(*table) for table in tables],
        [
            Section(TUNED, [Listing(search["toml"])]),
            Section("The search", [_steps(search, fresh)]),
            *sections.failure_sections(rows),
            *sections.details(fresh),
            sections.method_section(rows),
        ],
        [sections.brief_table(*table) for table in tables],
    )


def _no_winner(search: Mapping[str, Any], fresh: Comparison) -> str:
    base = baseline_name(fresh)
    if not search["log"]:
        return f"Nothing was tried, so {TUNED} holds {base}."
    tried = counted(len(search["log"]), "combination")
    if all(one["outcome"] == SAME_PIVOTS for one in search["log"]):
        return f"Keep {base}: of {tried} tried, none changes a pivot."
    better = WORDS[fresh.by].beats.removesuffix(" than")
    return f"Keep {base}: of {tried} tried, none {better} beyond the noise."


def _course(search: Mapping[str, Any], rows: Sequence[Row]) -> list[str]:
    tried = counted(len(search["log"]), "combination")
    ending = "found no more to try" if search["finished"] else "ran out of time: raise the budget"
    sentences = [f"The search tried {tried} within {search['budget']:g} s, and {ending}."]
    if idle := [one for one in search["log"] if one["outcome"] == SAME_PIVOTS]:
        theirs = [one["variant"] for one in idle if one.get("third_party")]
        ours = [one["variant"] for one in idle if not one.get("third_party")]
        names = listed(theirs + ours, max(3, len(theirs)))
        sentences.append(f"Not tested, as the change left every pivot the same: {names}.")
    if failed := [row for row in rows if not row["ok"]]:
        during = sum(row["experiment"].startswith(SEARCH) for row in failed)
        sentences.append(f"{counted(len(failed), 'run')} failed, {during} of them in the search.")
    return sentences


def _steps(search: Mapping[str, Any], fresh: Comparison) -> Table:
    log = [
        [
            one["variant"],
            one["against"],
            number(one["ratio"]) if one["ratio"] else "-",
            one["outcome"],
        ]
        for one in search["log"]
    ]
    caption = (
        f"Each challenger's {fresh.by} over the leader's. A winner's is flattered by its luck."
    )
    header = ["Challenger", "Leader", TITLES[fresh.metric], "Outcome"]
    return Table(caption, header, log, (0, 1, 3))
