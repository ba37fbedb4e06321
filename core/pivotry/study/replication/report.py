"""The report of `study paper`: our figures beside the published tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from pivotry.study.replication.claims import (
    ALIKE,
    DESIGNS,
    FAILS,
    HOLDS,
    REVERSED,
    UNDECIDED,
    WEAKER,
)
from pivotry.study.replication.findings import Evidence
from pivotry.study.reports import cautions, sections
from pivotry.study.reports.document import (
    Document,
    Section,
    Table,
    counted,
    listed,
)
from pivotry.study.reports.sections import NOT_TESTED
from pivotry.study.rows import Row

RULE = (
    "A claimed difference holds if it is clear and at least half the paper's on a logarithmic "
    "scale, and holds weakly if it is clear but smaller. It is reversed if the opposite is clear, "
    "and does not hold if the interval rules out half the paper's effect. A claimed likeness holds "
    f"if the whole interval is within a factor of {ALIKE['seconds']:g} for time, or "
    f"{ALIKE['residual']:g} for the residual, and does not hold if none of it is. All else is "
    "undecided, as is a claim with a failed run behind it. A claim is not tested if its strategy "
    "never acted. In table 2, a claim is judged at the limit at which its policy asks most often "
    "on the claim's problems."
)


def findings(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[Evidence]:
    return [Evidence(design, plan, rows) for design in DESIGNS]


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    tables = findings(plan, rows)
    verdicts = {
        one.text(claim): one.verdicts(claim)[0][1] for one in tables for claim in one.claims
    }
    tally = Counter(verdicts.values())
    conclusion = [
        f"Of the paper's {len(verdicts)} claims, {tally[HOLDS]} hold today, {tally[WEAKER]} hold "
        f"weakly, {tally[FAILS] + tally[REVERSED]} do not hold, "
        f"and {tally[UNDECIDED]} are undecided."
        + f" The other {tally[NOT_TESTED]} could not be tested."
        * bool(tally[NOT_TESTED])
    ]
    for verdict in WEAKER, FAILS, REVERSED, NOT_TESTED:
        if texts := [text for text in verdicts if verdicts[text] == verdict]:
            conclusion.append(f"{verdict.capitalize()}: {'; '.join(texts)}.")
    if failed := [row for row in rows if not row["ok"]]:
        names = listed(sorted({f"{row['variant']} on {row['model']}" for row in failed}))
        conclusion.append(f"{counted(len(failed), 'run')} of {len(rows):,} failed: {names}.")
    conclusion.append(
        "Each figure is a ratio to the table's baseline, with its 95% interval over the seeds: it "
        "speaks for the paper's problems only. The count takes each claim's first verdict: whole "
        "solves, and residuals in scaled units."
    )
    seeds = counted(len(plan["experiments"][0]["seeds"]), "seed")
    summary = [table.claim_table() for table in tables]
    return Document(
        f"Pivotry study: the paper's five experiments on Netlib, {seeds} each",
        [*conclusion, *cautions.on_runs(plan, rows)],
        summary,
        [
            *(table.section() for table in tables),
            *sections.failure_sections(rows),
            Section("Verdicts", [RULE]),
            sections.method_section(rows),
        ],
        [Table(t.caption, t.header[:4], [row[:4] for row in t.rows], (0, 3)) for t in summary],
    )
