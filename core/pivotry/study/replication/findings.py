"""What the runs say about each of the paper's tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from statistics import fmean
from typing import Any

from pivotry.study.replication.claims import (
    CLAIMS,
    FAILS,
    HOLDS,
    REVERSED,
    UNDECIDED,
    WEAKER,
    Claim,
    Design,
    judge,
    limits_of,
    paper_ratio,
    published,
    published_ratio,
)
from pivotry.study.reports import figures, plots, sections
from pivotry.study.reports.document import (
    Block,
    Cell,
    Figure,
    Section,
    Table,
    Tone,
)
from pivotry.study.reports.measures import TITLES
from pivotry.study.reports.sections import NOT_TESTED
from pivotry.study.rows import REPLAY, SOLVE, Row
from pivotry.study.statistics import Comparison, number

_TONES: dict[str, Tone] = {HOLDS: "good", WEAKER: "good", FAILS: "bad", REVERSED: "bad"}
# The problems on which the paper found a policy to matter, and the ratios that the sweep shows.
_UNSTABLE = ("stair", "pilot4", "pilotnov")
_SWEPT = (("residual_scaled", ()), ("residual_scaled", ("pilotnov",)), ("work", ()))
_UNITS = {"seconds": "s", "mean_growth_percent": "%"}


class Evidence:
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
            return [(TITLES[one], self.modes[SOLVE], one) for one in metrics]
        title = TITLES[measure]
        suffixes = {SOLVE: "", REPLAY: ", replayed"}
        return [(title + suffixes[mode], runs, measure) for mode, runs in self.modes.items()]

    def limits(self, name: str) -> list[str]:
        """The variants that stand for one of the paper's. Older folders have one."""
        return [label for label in limits_of(name) if label in self.modes[SOLVE].variants]

    def asks(self, variant: str, problems: Sequence[str] = ()) -> list[int]:
        """How often a variant's policy asked, in each run."""
        return next(iter(self.modes[SOLVE].actions(variant, problems).values()), [])

    def judged(self, claim: Claim) -> str:
        """Chosen by how often its policy asks, and not by the outcome."""
        return max(self.limits(claim.variant), key=lambda one: sum(self.asks(one, claim.problems)))

    def text(self, claim: Claim) -> str:
        return claim.text.replace(claim.variant, self.judged(claim), 1)

    def verdicts(self, claim: Claim) -> list[tuple[Cell, str]]:
        """The ratio and the verdict in each view."""
        found = []
        variant, problems = self.judged(claim), claim.problems
        for _, runs, metric in self.views(claim.measure):
            ratio = runs.ratio(variant, metric, claim.baseline, problems)
            pair = variant, claim.baseline
            failed = any(runs.failures(one, problems) for one in pair)
            cell = sections.ratio_cell(ratio, failed)
            verdict = UNDECIDED if ratio is None or failed else judge(claim, ratio)
            idle = any(runs.untested(one, problems) for one in pair)
            if idle or (self.design.is_swept and runs.follows_baseline(variant, problems)):
                verdict = NOT_TESTED
            found.append((Cell(cell.text, cell.note), verdict))
        return found

    def claim_table(self) -> Table:
        rows = []
        for claim in self.claims:
            row: list[Cell | str] = [self.text(claim), number(paper_ratio(claim))]
            for cell, verdict in self.verdicts(claim):
                row += [cell, Cell(verdict, tone=_TONES.get(verdict, "unsure"))]
            rows.append(row + [""] * (6 - len(row)))
        first, second = (
            ("Solved", "Replayed") if self.design.replayed else ("Here", "Original units")
        )
        header = ["Claim", "Paper", first, "Verdict", second, "Verdict"]
        return Table(self.title, header, rows, (0, 3, 5), (38, 6, 16, 12, 16, 12))

    def sweep_table(self) -> Table:
        runs = self.modes[SOLVE]
        rows: list[list[Cell | str]] = []
        for variant in runs.variants[1:]:
            asks, idle = self.asks(variant), runs.untested(variant)
            row: list[Cell | str] = [runs.title(variant)]
            row.append(Cell(f"{sum(map(bool, asks))} of {len(asks)}", NOT_TESTED * idle))
            row += [f"{fmean(self.asks(variant, [one]) or [0]):.1f}" for one in _UNSTABLE]
            for metric, problems in _SWEPT:
                ratio = runs.ratio(variant, metric, models=problems)
                asked = any(self.asks(variant, problems))
                failed = any(runs.failures(one, problems) for one in (variant, runs.baseline))
                row.append(sections.ratio_cell(ratio, failed) if asked else "-")
            rows.append(row)
        caption = (
            "How often each policy asked for a factorization: in how many runs, and how many "
            f"times per run on three problems. The rest are ratios to {runs.title(runs.baseline)}"
            ", with residuals in scaled units."
        )
        ratios = ["Residual", "Residual on pilotnov", TITLES["work"]]
        return Table(caption, ["Variant", "Asked in", *_UNSTABLE, *ratios], rows)

    def figure(self) -> Figure:
        design, solved = self.design, self.modes[SOLVE]
        baseline, *theirs = design.variants
        variants = {one: look for one, look in figures.looks(solved).items() if one != baseline}
        panels = []
        for measure in design.measures:
            paper = {
                label: published_ratio(design.number, measure, one, baseline)
                for one in theirs
                for label in self.limits(one)
            }
            for title, runs, metric in self.views(measure):
                ours = {one: runs.ratio(one, metric) for one in variants}
                panels.append(plots.Panel(title, ours, paper))
        base = solved.title(baseline)
        caption = f"Ratios to {base}, here and in the paper. Left of the line is better."
        return Figure(caption, partial(plots.intervals, variants, panels))

    def problem_table(self) -> Table:
        design, solved = self.design, self.modes[SOLVE]
        header = ["Problem", "Variant"]
        for measure in design.measures:
            unit = f", {_UNITS[measure]}" if measure in _UNITS else ""
            header.append(f"Paper: {TITLES.get(measure, measure).lower()}{unit}")
            unit = ", ms" if measure == "seconds" else unit
            header += [title + unit for title, _, _ in self.views(measure)]
        rows = []
        for problem in design.problems:
            for k, variant in enumerate(solved.variants):
                row: list[Cell | str] = ["" if k else problem, solved.title(variant)]
                for measure in design.measures:
                    theirs = published(design.number).get((problem, variant))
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
        if self.design.is_swept and self.asks(self.design.variants[1]):
            blocks.insert(0, self.sweep_table())
        if self.design.beside:
            blocks.insert(0, f"Each variant runs together with {self.design.beside}.")
        blocks.append(Section("Problem by problem, beside the paper", [self.problem_table()], True))
        solved = self.modes[SOLVE]
        blocks += [figures.profile_figure(solved), *figures.trace_figures(solved, 1)]
        if replayed := self.modes.get(REPLAY):
            again = [figures.profile_figure(replayed), *figures.trace_figures(replayed, 1)]
            blocks.append(Section("The same plots for the replay", again, True))
        return Section(self.title, blocks)
