"""The figures of an experiment: what each shows, and its caption."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from pivotry.study.reports import plots
from pivotry.study.reports.document import Figure, counted
from pivotry.study.reports.measures import TITLES, metrics
from pivotry.study.reports.order import named, plotted, ranked
from pivotry.study.rows import REPLAY
from pivotry.study.statistics import Comparison

# More curves than this cannot be told apart, and more traces are not read.
MOST_CURVES, MOST_TRACES = 12, 6


def looks(comparison: Comparison) -> dict[str, plots.Look]:
    """Each variant's name and colour, which are the same in every figure of its experiment."""
    order = comparison.variants
    if len(order) > len(plots.COLORS):
        order = list(dict.fromkeys([*plotted(comparison, MOST_CURVES), *order]))
    found = {}
    for place, variant in enumerate(order):
        mark = " (not tested)" if comparison.untested(variant) else ""
        mark = " (has failures)" if comparison.failures(variant) else mark
        found[variant] = plots.Look(comparison.title(variant), place, mark)
    return found


def interval_figure(comparison: Comparison) -> Figure:
    look = looks(comparison)
    variants = {one: look[one] for one in ranked(comparison) if one != comparison.baseline}
    panels = [
        plots.Panel(TITLES[metric], {one: comparison.ratio(one, metric) for one in variants}, {})
        for metric in metrics(comparison)[:3]
    ]
    caption = f"Ratios to {comparison.baseline_name}. Left of the line is better."
    return Figure(caption, partial(plots.intervals, variants, panels))


def profile_figure(comparison: Comparison) -> Figure:
    shown, look = plotted(comparison, MOST_CURVES), looks(comparison)
    panels = {}
    for metric in [one for one in metrics(comparison) if one != "seconds_per_iteration"][:2]:
        curves = comparison.profile(metric)
        panels[TITLES[metric]] = {look[variant]: curves[variant] for variant in shown}
    caption = "Dolan-Moré performance profiles. Higher is better; a curve with failures ends low."
    return Figure(caption + _left_out(comparison, shown), partial(plots.profiles, panels))


def trace_figures(comparison: Comparison, most: int) -> list[Figure]:
    """For the models that take the most work."""
    shown, look = plotted(comparison, MOST_TRACES), looks(comparison)
    residual = "Residual max |b - Bx|, scaled units"
    if comparison.mode == REPLAY:
        residual = "Relative error of the solves"
    found = []
    for model in comparison.models:
        firsts = {one: row for one in shown for row in comparison.runs(one, model)[:1]}
        traced = {one: row for one, row in firsts.items() if row.get("trace")}
        if any(row["iterations"] for row in traced.values()):
            caption = f"{model}, on the first seed. Each grey line marks a factorization."
            if lost := [one for one in firsts if one not in traced]:
                caption += f" There is no trace of {named(comparison, lost)}."
            traces = {look[one]: row["trace"] for one, row in traced.items()}
            figure = Figure(
                caption + _left_out(comparison, shown), partial(plots.traces, traces, residual)
            )
            found.append((max(row["work"] for row in traced.values()), figure))
    return [figure for _, figure in sorted(found, key=lambda pair: -pair[0])[:most]]


def _left_out(comparison: Comparison, shown: Iterable[str]) -> str:
    others = len(set(comparison.variants) - set(shown))
    return f" The table has {counted(others, 'more variant')}, of less effect." if others else ""
