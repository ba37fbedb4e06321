"""The tables and sections that every kind of study reports on its experiments."""

from __future__ import annotations

import json
from collections.abc import Sequence
from statistics import fmean

from pivotry.study.reports.document import Block, Cell, Section, Table, Tone, counted, listed
from pivotry.study.reports.figures import profile_figure, trace_figures
from pivotry.study.reports.measures import NONZEROS, SHORT_TITLES, TITLES, metrics
from pivotry.study.reports.order import ranked
from pivotry.study.rows import REPLAY, Row
from pivotry.study.statistics import TIMING_NOISE, Comparison, Ratio, number

NOT_TESTED = "not tested"


def ratio_cell(ratio: Ratio | None, partial: bool = False) -> Cell:
    """`partial` marks a mean that leaves out failed runs, and so proves nothing."""
    if ratio is None:
        return Cell("-")
    tone: Tone = "" if partial else "good" if ratio.is_lower else "bad" if ratio.is_higher else ""
    return Cell(number(ratio.value) + "*" * partial, ratio.interval(), tone)


def ratio_table(comparison: Comparison, caption: str = "") -> Table:
    shown = _measured(comparison)
    total = len(comparison.models) * len(comparison.seeds)
    rows: list[list[Cell | str]] = []
    for variant in ranked(comparison):
        failed = len(comparison.failures(variant))
        title = comparison.title(variant)
        name = Cell(title, NOT_TESTED) if comparison.untested(variant) else title
        count = Cell(f"{failed} of {total}", tone="bad" if failed else "")
        rows.append([name, count, *(_cell(comparison, variant, metric) for metric in shown)])
    header = ["Variant", "Failed", *(TITLES[metric] for metric in shown)]
    return Table(caption + _ratio_caption(comparison), header, rows)


def brief_table(comparison: Comparison, caption: str = "") -> Table:
    """The ratios for a terminal, where only the measure that ranks keeps its interval."""
    first, *rest = [metric for metric in _measured(comparison) if metric in SHORT_TITLES]
    rows: list[list[Cell | str]] = []
    for variant in ranked(comparison):
        lead = _cell(comparison, variant, first)
        if variant != comparison.baseline and comparison.untested(variant):
            lead = Cell(lead.text, NOT_TESTED)
        others = [_cell(comparison, variant, metric).text for metric in rest]
        rows.append([comparison.title(variant), lead, *others])
    caption += _ratio_caption(comparison)
    caption += " Fresh is the nonzeros of the factors right after a factorization"
    caption += ", and Mean is their mean over all iterations." if NONZEROS[1] in rest else "."
    return Table(caption, ["Variant", *(SHORT_TITLES[one] for one in (first, *rest))], rows)


def _measured(comparison: Comparison) -> list[str]:
    """Older folders lack the mean over all iterations."""
    has_mean = any(row.get(NONZEROS[1]) for row in comparison.rows)
    return [metric for metric in metrics(comparison) if has_mean or metric != NONZEROS[1]]


def _cell(comparison: Comparison, variant: str, metric: str) -> Cell:
    if variant == comparison.baseline:
        return Cell("1")
    partial = bool(comparison.failures(variant) or comparison.failures(comparison.baseline))
    cell = ratio_cell(comparison.ratio(variant, metric), partial)
    return Cell(cell.text, cell.note) if comparison.untested(variant) else cell


def _ratio_caption(comparison: Comparison) -> str:
    base = comparison.title(comparison.baseline)
    over = "seeds" if comparison.fixed_models else "models and seeds"
    caption = f"Ratios to the baseline, {base}, with 95% intervals over {over}. Lower is better."
    if not all(row["ok"] for row in comparison.rows):
        caption += " A starred ratio covers only the runs that both finished."
    return caption


def action_table(comparison: Comparison) -> Table:
    rows: list[list[Cell | str]] = []
    for variant in comparison.variants:
        for strategy, counts in comparison.actions(variant).items():
            if counts:
                runs = f"{sum(map(bool, counts))} of {len(counts)}"
                share = Cell(runs) if any(counts) else Cell(runs, NOT_TESTED, "unsure")
                rows.append([comparison.title(variant), strategy, share, f"{fmean(counts):,.1f}"])
    caption = (
        "A policy acts when it brings about a factorization, a pivot search when it is asked for "
        "a pivot, an updater when it gets a basis change, a pricing rule or ratio test in each "
        "iteration of a method that it serves, and a scaler or start when it is called."
    )
    header = ["Variant", "Strategy", "Runs in which it acted", "Times per run"]
    if all(row[0] == row[1] for row in rows):
        return Table(caption, header[1:], [row[1:] for row in rows])
    return Table(caption, header, rows, (0, 1))


def model_table(comparison: Comparison) -> Table:
    measures = ["seconds", "iterations", "work", "factorizations", *NONZEROS]
    if comparison.mode != REPLAY:
        measures += ["residual_scaled", "residual_original"]
    rows: list[list[Cell | str]] = []
    for model in comparison.models:
        for k, variant in enumerate(comparison.variants):
            failed = len(comparison.failures(variant, [model]))
            cells = [figure(comparison, variant, model, metric) for metric in measures]
            mark = Cell(str(failed), tone="bad" if failed else "")
            rows.append(["" if k else model, comparison.title(variant), mark, *cells])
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
    for title, table in (
        ("How often each strategy acted", action_table(comparison)),
        ("Model by model", model_table(comparison)),
    ):
        if table.rows:
            folded = Section(f"Show all {len(table.rows)} rows", [table], folded=True)
            sections.append(Section(title, [folded if len(table.rows) > 40 else table]))
    return sections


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
            groups.setdefault(key, []).append(_title(row))
        # Two columns, so that a phone has room for the message.
        lines = [
            [
                f"{model}, {experiment}: {counted(len(variants), 'run')} of "
                + ", ".join(dict.fromkeys(variants)),
                f"{status}: {message}" if message else status,
            ]
            for (experiment, model, status, message), variants in groups.items()
        ]
        if lines:
            table = Table(caption, ["Runs", "Status and message"], lines, (0, 1), (45, 55))
            sections.append(Section(title, [table]))
    return sections


def method_section(rows: Sequence[Row]) -> Section:
    blocks: list[Block] = [
        "Time is the processor time of a whole solve, with nothing watching it; a short solve is "
        "timed three times and the least is kept. Counted work is the operations of the "
        "factorizations, solves, pivot rows, pricing and ratio tests, and those that a strategy "
        "reports itself. No other load disturbs it, nor the language that a strategy is written "
        "in. Every verdict is checked against its model and against the other runs of that model.",
        "The nonzeros of fresh factors are counted right after each factorization, so they judge "
        "the pivot search. Their mean over all iterations includes what the updates add, so it "
        "judges the updater and the policy too. The curves of fill and residual come from a "
        "second, untimed solve that makes the same pivots.",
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
        (f"{row['experiment']} ({row['mode']})", _title(row)): json.dumps(
            {key: value for key, value in row["config"].items() if key != "seed"}
        )
        for row in rows
    }
    lines = [[*key, config] for key, config in configs.items()]
    table = Table("runs.csv has them too.", ["Experiment", "Variant", "Config"], lines, (0, 1, 2))
    return Section("Method", [*blocks, Section("Full configs", [table], folded=True)])


def _title(row: Row) -> str:
    return str(row.get("title") or row["variant"])
