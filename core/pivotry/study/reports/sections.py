"""The tables, figures and sentences that every kind of study reports on its experiments."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from pivotry.study.reports import plots
from pivotry.study.reports.document import (
    Block,
    Cell,
    Figure,
    Section,
    Table,
    Tone,
    counted,
    listed,
)
from pivotry.study.rows import REPLAY, Row
from pivotry.study.statistics import TIMING_NOISE, Comparison, Ratio, number

TITLES = {
    "seconds": "Time",
    "seconds_per_iteration": "Time per iteration",
    "work": "Counted work",
    "iterations": "Iterations",
    "factorizations": "Factorizations",
    "mean_factor_nonzeros": "Factor nonzeros",
    "mean_growth_percent": "Growth per update",
    "residual_scaled": "Residual, scaled units",
    "residual_original": "Residual, original units",
}
# More curves than this cannot be told apart, and more traces are not read.
MOST_CURVES, MOST_TRACES = 12, 6
# Below this a solve is mostly setting up and checking, whatever the strategies.
TINY_SECONDS = 0.002


def metrics(comparison: Comparison) -> tuple[str, ...]:
    if comparison.mode == REPLAY:
        return "seconds", "work", "factorizations", "mean_factor_nonzeros", "mean_growth_percent"
    return "seconds", "seconds_per_iteration", "work", "iterations", "mean_factor_nonzeros"


def ranked(comparison: Comparison) -> list[str]:
    """The fewest failures first, and then the fastest."""

    def rank(variant: str) -> tuple[int, float]:
        ratio = comparison.ratio(variant, "seconds")
        return len(comparison.failures(variant)), ratio.value if ratio else math.inf

    return sorted(comparison.variants, key=rank)


def ratio_cell(ratio: Ratio | None, partial: bool = False) -> Cell:
    """`partial` marks a mean that leaves out failed runs, and so proves nothing."""
    if ratio is None:
        return Cell("-")
    tone: Tone = "" if partial else "good" if ratio.is_lower else "bad" if ratio.is_higher else ""
    return Cell(number(ratio.value) + "*" * partial, ratio.interval(), tone)


def ratio_table(comparison: Comparison, caption: str = "") -> Table:
    rows = []
    for variant in ranked(comparison):
        failed = len(comparison.failures(variant))
        total = len(comparison.models) * len(comparison.seeds)
        row: list[Cell | str] = [
            variant,
            Cell(f"{failed} of {total}", tone="bad" if failed else ""),
        ]
        partial = bool(failed or comparison.failures(comparison.baseline))
        for metric in metrics(comparison):
            ratio = comparison.ratio(variant, metric)
            row.append("1" if variant == comparison.baseline else ratio_cell(ratio, partial))
        rows.append(row)
    over = "seeds" if comparison.fixed_models else "models and seeds"
    caption += f"Ratios to {comparison.baseline}, with 95% intervals over {over}. Lower is better."
    if not all(row["ok"] for row in comparison.rows):
        caption += " A starred ratio covers only the runs that both finished."
    header = ["Variant", "Failed", *(TITLES[metric] for metric in metrics(comparison))]
    return Table(caption, header, rows)


def interval_figure(comparison: Comparison) -> Figure:
    variants = [one for one in ranked(comparison) if one != comparison.baseline]
    panels = [
        plots.Panel(TITLES[metric], {one: comparison.ratio(one, metric) for one in variants}, {})
        for metric in metrics(comparison)[:3]
    ]
    failed = [one for one in variants if comparison.failures(one)]
    caption = f"Ratios to {comparison.baseline}. Left of the line is better."
    return Figure(caption, partial(plots.intervals, variants, panels, failed))


def profile_figure(comparison: Comparison) -> Figure:
    shown = _leading(comparison, MOST_CURVES)
    panels = {}
    for metric in ("seconds", "work"):
        curves = comparison.profile(metric)
        panels[TITLES[metric]] = {variant: curves[variant] for variant in shown}
    caption = "Dolan-Moré performance profiles. Higher is better; a curve with failures ends low."
    return Figure(caption + _left_out(comparison, shown), partial(plots.profiles, panels))


def trace_figures(comparison: Comparison, most: int) -> list[Figure]:
    """For the models that take the most work."""
    shown = _leading(comparison, MOST_TRACES)
    residual = "Residual max |b - Bx|, scaled units"
    if comparison.mode == REPLAY:
        residual = "Relative error of the solves"
    found = []
    for model in comparison.models:
        firsts = {one: row for one in shown for row in comparison.runs(one, model)[:1]}
        traces = {one: row["trace"] for one, row in firsts.items() if row.get("trace")}
        if any(firsts[one]["iterations"] for one in traces):
            caption = f"{model}, on the first seed. Each grey line marks a factorization."
            draw = partial(plots.traces, traces, residual)
            work = max(firsts[one]["work"] for one in traces)
            found.append((work, Figure(caption + _left_out(comparison, traces), draw)))
    return [figure for _, figure in sorted(found, key=lambda pair: -pair[0])[:most]]


def model_table(comparison: Comparison) -> Table:
    measures = ["seconds", "iterations", "work", "factorizations", "mean_factor_nonzeros"]
    if comparison.mode != REPLAY:
        measures += ["residual_scaled", "residual_original"]
    rows: list[list[Cell | str]] = []
    for model in comparison.models:
        for k, variant in enumerate(comparison.variants):
            failed = len(comparison.failures(variant, [model]))
            cells = [figure(comparison, variant, model, metric) for metric in measures]
            mark = Cell(str(failed), tone="bad" if failed else "")
            rows.append(["" if k else model, variant, mark, *cells])
    header = ["Model", "Variant", "Failed", "Time, ms", *(TITLES[one] for one in measures[1:])]
    return Table("Medians over the seeds that finished.", header, rows, (0, 1))


def figure(comparison: Comparison, variant: str, model: str, metric: str) -> str:
    """A variant's typical value on a model. A time is in milliseconds."""
    value = comparison.typical(variant, model, metric)
    if value is None:
        return "-"
    if metric.startswith("residual"):
        return f"{value:.1e}"
    if metric in ("seconds", "mean_growth_percent"):
        return number(value * 1000 if metric == "seconds" else value)
    return f"{value:,.0f}"


def details(comparison: Comparison) -> list[Section]:
    sections = [Section("Performance profiles", [profile_figure(comparison)])]
    if figures := trace_figures(comparison, 3):
        sections.append(Section("Fill and residual", figures))
    table = model_table(comparison)
    folded = Section(f"Show all {len(table.rows)} rows", [table], folded=True)
    return [*sections, Section("Model by model", [folded if len(table.rows) > 40 else table])]


def failure_sections(rows: Sequence[Row]) -> list[Section]:
    """Runs that went the same way on a model share a line."""
    sections = []
    failed = [row for row in rows if not row["ok"]]
    warned = [row for row in rows if row["ok"] and row["message"]]
    for title, caption, chosen in (
        ("Failures", "Runs that gave no checked result.", failed),
        ("Warnings", "Runs that finished, with a warning.", warned),
    ):
        groups: dict[tuple[str, ...], list[str]] = {}
        for row in chosen:
            key = (
                f"{row['experiment']} ({row['mode']})",
                row["model"],
                row["status"],
                row["message"],
            )
            groups.setdefault(key, []).append(row["variant"])
        lines = [
            [*key[:2], ", ".join(dict.fromkeys(variants)), str(len(variants)), *key[2:]]
            for key, variants in groups.items()
        ]
        if lines:
            header = ["Experiment", "Model", "Variants", "Runs", "Status", "Message"]
            sections.append(Section(title, [Table(caption, header, lines, (0, 1, 2, 4, 5))]))
    return sections


def cautions(plan: Mapping[str, Any], rows: Sequence[Row]) -> list[str]:
    """What a reader must know before trusting the figures."""
    notes = []
    if missing := len(plan["runs"]) - len(rows):
        notes.append(f"The study is unfinished: {counted(missing, 'run')} to go.")
    if rows and 0 < max(row["seconds"] or 0.0 for row in rows) < TINY_SECONDS:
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


def method_section(rows: Sequence[Row]) -> Section:
    blocks: list[Block] = [
        "Time is the processor time of a whole solve, with nothing watching it; a short solve is "
        "timed three times and the least is kept. Counted work is the operations of the "
        "factorizations, the solves and the pivot rows, which no other load disturbs. Fill and "
        "residuals come from a second, untimed solve that makes the same pivots. Every verdict is "
        "checked against its model and against the other runs of that model.",
        "Each seed perturbs the solve and, unless it is 0, shuffles the rows and columns. A ratio "
        "is a geometric mean over runs paired by model and seed. Its interval comes from a "
        "bootstrap over what its caption names. A difference counts, and is coloured, if the "
        f"interval excludes 1 and the ratio is more than {TIMING_NOISE - 1:.0%} from it.",
    ]
    if any(row["mode"] == REPLAY for row in rows):
        blocks.append(
            "A replay feeds one solve's basis changes to every variant, each with the three "
            "solves of a dual iteration. It times the factors alone, without pricing or ratio test."
        )
    versions = {f"{name} {version}": 0 for row in rows for name, version in row["versions"].items()}
    hosts = sorted({row["host"] for row in rows})
    blocks.append(f"{counted(len(rows), 'run')} on {listed(hosts)}, with {', '.join(versions)}.")
    configs = {
        (f"{row['experiment']} ({row['mode']})", row["variant"]): json.dumps(
            {key: value for key, value in row["config"].items() if key != "seed"}
        )
        for row in rows
    }
    lines = [[*key, config] for key, config in configs.items()]
    table = Table("runs.csv has them too.", ["Experiment", "Variant", "Config"], lines, (0, 1, 2))
    return Section("Method", [*blocks, Section("Full configs", [table], folded=True)])


def speed(ratio: Ratio) -> str:
    """Such as "0.80 times the time (0.75 to 0.86)"."""
    return f"{number(ratio.value)} times the time ({ratio.interval()})"


def _leading(comparison: Comparison, most: int) -> list[str]:
    """The baseline and the best of the others, in the study's order."""
    best = [one for one in ranked(comparison) if one != comparison.baseline][: most - 1]
    return [one for one in comparison.variants if one == comparison.baseline or one in best]


def _left_out(comparison: Comparison, shown: Iterable[str]) -> str:
    others = [one for one in comparison.variants if one not in shown]
    return f" Not shown: {listed(others)}." if others else ""
