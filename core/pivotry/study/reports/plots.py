"""The figures of a report, as SVG."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.study.statistics import FLOORS, Ratio

WIDTH = 10.0
# Okabe and Ito's colours, which stay apart for the colour-blind. The baseline's is grey.
COLORS = ("#566173", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", ":")
_FAINT, _MARK = "#d5dae2", "#b4bcc8"
_STYLE: Any = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a94a3",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pivotry",
    "text.parse_math": False,
}
_LONGEST_LABEL = 60


class Panel(NamedTuple):
    """One measure's ratio for each variant, here and in the paper."""

    title: str
    ratios: Mapping[str, Ratio | None]
    published: Mapping[str, float]


def intervals(variants: Sequence[str], panels: Sequence[Panel], failed: Sequence[str]) -> str:
    """A dot and its interval for each variant, side by side for each measure."""
    any_published = any(panel.published for panel in panels)
    height = 0.85 + 0.27 * len(variants) + 0.3 * any_published
    with _figure(height, 1, len(panels), sharey=True) as (figure, grid, svg):
        for axes, panel in zip(grid[0], panels, strict=True):
            axes.axvline(1, color=COLORS[0], linewidth=0.8)
            shown = [1.0]
            for place, variant in enumerate(variants):
                if ratio := panel.ratios.get(variant):
                    ends = [ratio.low, ratio.high] if ratio.low > 0 else []
                    axes.plot(ends, [place] * len(ends), color=COLORS[1], linewidth=1.8)
                    fill = "white" if variant in failed else COLORS[1]
                    axes.plot(ratio.value, place, "o", color=COLORS[1], markerfacecolor=fill)
                    shown += [ratio.value, *ends]
                if variant in panel.published:
                    shown.append(panel.published[variant])
                    axes.plot(shown[-1], place, "D", color=COLORS[2], markersize=5)
            margin = max((max(shown) / min(shown)) ** 0.08, 1.04)
            _logarithmic(axes, "x", min(shown) / margin, max(shown) * margin)
            axes.set_title(panel.title)
            axes.grid(axis="y", color=_FAINT, linewidth=0.5)
            axes.tick_params(axis="y", length=0)
        labels = [_plain(one) + (" (has failures)" if one in failed else "") for one in variants]
        grid[0, 0].set_yticks(range(len(variants)), labels)
        grid[0, 0].set_ylim(len(variants) - 0.5, -0.5)
        if any_published:
            ours = grid[0, 0].plot([], [], "o-", color=COLORS[1])
            theirs = grid[0, 0].plot([], [], "D", color=COLORS[2], markersize=5)
            names = ["here, with its 95% interval", "the paper"]
            figure.legend(ours + theirs, names, loc="outside lower center", ncols=2)
    return svg.getvalue()


def profiles(panels: Mapping[str, Mapping[str, Floats]]) -> str:
    """For each measure, the share of runs on which a variant is within a factor of the best."""
    with _figure(2.9, 1, len(panels), sharey=True) as (figure, grid, svg):
        for axes, (title, curves) in zip(grid[0], panels.items(), strict=True):
            finite = {name: ratios[np.isfinite(ratios)] for name, ratios in curves.items()}
            end = max(float(ratios.max(initial=1.1)) for ratios in finite.values()) ** 1.05
            lines = []
            for k, (name, ratios) in enumerate(finite.items()):
                shares = 100 * np.arange(len(ratios) + 1) / len(curves[name])
                style = {"color": COLORS[k % len(COLORS)], "ls": _DASHES[k // len(COLORS) % 3]}
                lines += axes.step([1, *ratios, end], [*shares, shares[-1]], where="post", **style)
            _logarithmic(axes, "x", 1, end)
            axes.set(title=title, xlabel="within this factor of the best", ylim=(0, 102))
            axes.grid(color=_FAINT, linewidth=0.5)
        grid[0, 0].set_ylabel("% of runs")
        names = [textwrap.fill(_plain(name), 32) for name in curves]
        figure.legend(lines, names, loc="outside right center")
    return svg.getvalue()


def traces(runs: Mapping[str, Mapping[str, Any]], residual: str) -> str:
    """A row for each variant: the size of its factors, and its residual, along the iterations."""
    height = 0.65 + 0.95 * len(runs)
    with _figure(height, len(runs), 2, sharex=True, sharey="col") as (_, grid, svg):
        errors = [FLOORS["residual_scaled"]] * (not any(t["residual"][1] for t in runs.values()))
        for k, (name, trace) in enumerate(runs.items()):
            places, values = trace["residual"]
            values = np.nan_to_num(values, nan=1e30).clip(FLOORS["residual_scaled"], 1e30)
            errors += values.tolist()
            for axes, curve in zip(grid[k], (trace["fill"], (places, values)), strict=True):
                # One line with gaps, as a line for each mark would make the file large.
                marks = np.repeat(trace["factorized"], 3)
                heights = np.resize([0.0, 1.0, np.nan], len(marks))
                across = axes.get_xaxis_transform()
                axes.plot(marks, heights, color=_MARK, linewidth=0.7, transform=across)
                axes.plot(*curve, color=COLORS[k % len(COLORS)], linewidth=1)
            label = textwrap.fill(_plain(name), 20)
            grid[k, 0].set_ylabel(label, rotation=0, ha="right", va="center", labelpad=12)
        grid[0, 0].set(title="Nonzeros in the factors", ylim=(0, None))
        grid[0, 0].locator_params(nbins=5, integer=True)
        grid[0, 0].locator_params(axis="y", nbins=3)
        grid[0, 1].set_title(residual)
        _logarithmic(grid[0, 1], "y", min(errors) / 4, max(errors) * 4, most=3)
        for axes in grid[-1]:
            axes.set_xlabel("iteration")
    return svg.getvalue()


@contextmanager
def _figure(
    height: float, rows: int, columns: int, **shared: Any
) -> Iterator[tuple[Any, Any, io.StringIO]]:
    """Neither uses nor changes the caller's Matplotlib settings. The SVG is written on exit."""
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, svg = Figure((WIDTH, height), layout="constrained"), io.StringIO()
        yield figure, figure.subplots(rows, columns, squeeze=False, **shared), svg
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(svg, format="svg", metadata=nothing)


def _logarithmic(axes: Any, which: str, low: float, high: float, most: int = 5) -> None:
    """A logarithmic axis with a few round ticks."""
    from matplotlib.ticker import MaxNLocator

    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if high / low < 5:
        rounds = list(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high))
    elif high / low < 40:
        rounds = [digit * 10.0**power for power in powers for digit in (1, 2, 5)]
    else:
        step = math.ceil(math.log10(high / low) / most)
        rounds = [10.0**power for power in powers if power % step == 0]
    ticks = [tick for tick in rounds if low <= tick <= high]
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis = getattr(axes, f"{which}axis")
    axis.set_ticks(ticks, [f"{tick:.4g}" for tick in ticks])
    axis.set_ticks([], minor=True)


def _plain(name: str) -> str:
    """XML has no control characters, and a figure has little room."""
    text = "".join(letter if letter.isprintable() else "?" for letter in name)
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"
