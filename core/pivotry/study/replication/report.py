"""The report of `study paper`: our figures beside the published tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from pivotry.study.replication.claims import (
    ALIKE,
    CLAIMS,
    DESIGNS,
    FAILS,
    HOLDS,
    REVERSED,
    UNDECIDED,
    WEAKER,
    Claim,
    Design,
    judge,
    paper_ratio,
    published,
    published_ratio,
)
from pivotry.study.reports import plots, sections
from pivotry.study.reports.document import (
    Block,
    Cell,
    Document,
    Figure,
    Section,
    Table,
    Tone,
    counted,
    listed,
)
from pivotry.study.rows import REPLAY, SOLVE, Row
from pivotry.study.statistics import Comparison, number

RULE = (
    "A claimed difference holds if it is clear and at least half the paper's on a logarithmic "
    "scale, and holds weakly if it is clear but smaller. It is reversed if the opposite is clear, "
    "and does not hold if the interval rules out half the paper's effect. A claimed likeness holds "
    f"if the whole interval is within a factor of {ALIKE['seconds']:g} for time, or "
    f"{ALIKE['residual']:g} for the residual, and does not hold if none of it is. All else is "
    "undecided, as is a claim with a failed run behind it."
)
_TONES: dict[str, Tone] = {HOLDS: "good", WEAKER: "good", FAILS: "bad", REVERSED: "bad"}
_UNITS = {"seconds": "s", "mean_growth_percent": "%"}


class Findings:
    """What the runs say about one of the paper's tables."""

    def __init__(self, design: Design, plan: Mapping[str, Any], rows: Sequence[Row]) -> None:
        self.design = design
        own = [one for one in plan["experiments"] if one["name"] == design.name]
        # The paper's summaries are means over these same problems, so only the seeds are drawn.
        self.modes = {one["mode"]: Comparison(one, rows, fixed_models=True) for one in own}
        self.claims = [claim for claim in CLAIMS if claim.table == design.number]
        self.title = f"Table {design.number}: {design.title}"

    def views(self, measure: str) -> list[tuple[str, Comparison, str]]:
        """Each way in which one of the paper's measures is taken: a title, runs and a metric."""
        if measure == "residual":
            metrics = ("residual_scaled", "residual_original")
            return [(sections.TITLES[one], self.modes[SOLVE], one) for one in metrics]
        title = sections.TITLES[measure]
        suffixes = {SOLVE: "", REPLAY: ", replayed"}
        return [(title + suffixes[mode], runs, measure) for mode, runs in self.modes.items()]

    def verdicts(self, claim: Claim) -> list[tuple[Cell, str]]:
        """The ratio and the verdict in each view."""
        found = []
        for _, runs, metric in self.views(claim.measure):
            ratio = runs.ratio(claim.variant, metric, claim.baseline, claim.problems)
            pair = claim.variant, claim.baseline
            failed = any(runs.failures(one, claim.problems) for one in pair)
            cell = sections.ratio_cell(ratio, failed)
            verdict = UNDECIDED if ratio is None or failed else judge(claim, ratio)
            found.append((Cell(cell.text, cell.note), verdict))
        return found

    def claim_table(self) -> Table:
        rows = []
        for claim in self.claims:
            row: list[Cell | str] = [claim.text, number(paper_ratio(claim))]
            for cell, verdict in self.verdicts(claim):
                row += [cell, Cell(verdict, tone=_TONES.get(verdict, "unsure"))]
            rows.append(row + [""] * (6 - len(row)))
        first, second = (
            ("Solved", "Replayed") if self.design.replayed else ("Here", "Original units")
        )
        header = ["Claim", "Paper", first, "Verdict", second, "Verdict"]
        return Table(self.title, header, rows, (0, 3, 5), (38, 6, 16, 12, 16, 12))

    def figure(self) -> Figure:
        design = self.design
        baseline, *theirs = design.variants
        variants = [*theirs, *design.added]
        panels = []
        for measure in design.measures:
            paper = {one: published_ratio(design.number, measure, one, baseline) for one in theirs}
            for title, runs, metric in self.views(measure):
                ours = {one: runs.ratio(one, metric) for one in variants}
                panels.append(plots.Panel(title, ours, paper))
        failed = [one for one in variants if any(r.failures(one) for r in self.modes.values())]
        caption = f"Ratios to {baseline}, here and in the paper. Left of the line is better."
        return Figure(caption, partial(plots.intervals, variants, panels, failed))

    def problem_table(self) -> Table:
        design, figures = self.design, published(self.design.number)
        header = ["Problem", "Variant"]
        for measure in design.measures:
            unit = f", {_UNITS[measure]}" if measure in _UNITS else ""
            header.append(f"Paper: {sections.TITLES.get(measure, measure).lower()}{unit}")
            unit = ", ms" if measure == "seconds" else unit
            header += [title + unit for title, _, _ in self.views(measure)]
        rows = []
        for problem in design.problems:
            for k, variant in enumerate((*design.variants, *design.added)):
                row: list[Cell | str] = ["" if k else problem, variant]
                for measure in design.measures:
                    theirs = figures.get((problem, variant))
                    row.append(f"{theirs[measure]:,g}" if theirs else "")
                    for _, runs, metric in self.views(measure):
                        text = sections.figure(runs, variant, problem, metric)
                        failed = len(runs.failures(variant, [problem]))
                        row.append(Cell(text, f"{failed} failed", "bad") if failed else text)
                rows.append(row)
        caption = "The paper's times are from a SPARC 10. Ours are medians over the seeds."
        return Table(caption, header, rows, (0, 1))

    def ratio_tables(self) -> list[Table]:
        limit = self.design.replay_limit
        often = f", factorized at least every {limit} updates" if limit else ""
        captions = {SOLVE: "Whole solves. ", REPLAY: f"Replayed on the same pivots{often}. "}
        return [sections.ratio_table(runs, captions[mode]) for mode, runs in self.modes.items()]

    def section(self) -> Section:
        blocks: list[Block] = [self.figure(), *self.ratio_tables()]
        if self.design.beside:
            blocks.insert(0, f"Each variant runs together with {self.design.beside}.")
        blocks.append(Section("Problem by problem, beside the paper", [self.problem_table()], True))
        solved = self.modes[SOLVE]
        blocks += [sections.profile_figure(solved), *sections.trace_figures(solved, 1)]
        if replayed := self.modes.get(REPLAY):
            figures = [sections.profile_figure(replayed), *sections.trace_figures(replayed, 1)]
            blocks.append(Section("The same plots for the replay", figures, True))
        return Section(self.title, blocks)


def findings(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[Findings]:
    return [Findings(design, plan, rows) for design in DESIGNS]


def report(plan: Mapping[str, Any], rows: Sequence[Row]) -> Document:
    tables = findings(plan, rows)
    verdicts = {claim: table.verdicts(claim)[0][1] for table in tables for claim in table.claims}
    tally = Counter(verdicts.values())
    conclusion = [
        f"Of the paper's {len(verdicts)} claims, {tally[HOLDS]} hold today, {tally[WEAKER]} hold "
        f"weakly, {tally[FAILS] + tally[REVERSED]} do not hold, "
        f"and {tally[UNDECIDED]} are undecided."
    ]
    for verdict in WEAKER, FAILS, REVERSED:
        if texts := [claim.text for claim in verdicts if verdicts[claim] == verdict]:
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
    return Document(
        f"Pivotry study: the paper's five experiments on Netlib, {seeds} each",
        [*conclusion, *sections.cautions(plan, rows)],
        [table.claim_table() for table in tables],
        [
            *(table.section() for table in tables),
            *sections.failure_sections(rows),
            Section("Verdicts", [RULE]),
            sections.method_section(rows),
        ],
    )
