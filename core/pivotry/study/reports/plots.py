"""The figures of a report, as SVG."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.study.reports.document import wrapped
from pivotry.study.statistics import FLOORS, Ratio

# In inches. A phone shows the narrow figure at about its true size.
WIDTH, NARROW_WIDTH = 10.0, 4.0
# The baseline's grey, then Okabe and Ito's colours and Tol's, which the colour-blind tell apart.
COLORS = (
    *("#566173", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288"),
    *("#882255", "#999933", "#44aa99", "#aa4499", "#117733", "#661100", "#ee6677", "#000000"),
)
_DASHES = ("-", "--", ":")
_FAINT, _MARK = "#d5dae2", "#b4bcc8"
_PUBLISHED: Any = {"marker": "D", "ls": "", "ms": 5, "color": "black", "mfc": "none"}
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
_LONGEST_LABEL = 120
# The height of a line of text, in inches.
_LINE = 0.15


class Panel(NamedTuple):
    """One measure's ratio for each variant, here and in the paper."""

    title: str
    ratios: Mapping[str, Ratio | None]
    published: Mapping[str, float]


class Look(NamedTuple):
    """How a variant is drawn. `place` decides its colour, and `mark` follows its name."""

    name: str
    place: int
    mark: str = ""

    @property
    def color(self) -> str:
        return COLORS[self.place % len(COLORS)]

    @property
    def dashes(self) -> str:
        return _DASHES[self.place // len(COLORS) % len(_DASHES)]

    def label(self, letters: int) -> str:
        return "\n".join(wrapped(_plain(self.name) + self.mark, letters))


def intervals(variants: Mapping[str, Look], panels: Sequence[Panel], narrow: bool = False) -> str:
    """A dot and its interval for each variant, in a panel for each measure."""
    any_published = any(panel.published for panel in panels)
    labels = [look.label(26 if narrow else 44) for look in variants.values()]
    lines = max((label.count("\n") + 1 for label in labels), default=1)
    height = 0.65 + (0.1 + _LINE * lines) * len(variants)
    shape = (len(panels), 1) if narrow else (1, len(panels))
    height = height * shape[0] + 0.3 * any_published
    with _figure(height, shape, narrow, sharey=True) as (figure, grid, svg):
        for axes, panel in zip(grid.flat, panels, strict=True):
            _dots(axes, variants, panel)
        grid[0, 0].set_yticks(range(len(variants)), labels)
        grid[0, 0].set_ylim(len(variants) - 0.5, -0.5)
        if any_published:
            ours = grid[0, 0].plot([], [], "o-", color=COLORS[0])
            theirs = grid[0, 0].plot([], [], **_PUBLISHED)
            names = ["here, with its 95% interval", "the paper"]
            figure.legend(ours + theirs, names, loc="outside lower center", ncols=2)
    return svg.getvalue()


def _dots(axes: Any, variants: Mapping[str, Look], panel: Panel) -> None:
    axes.axvline(1, color=COLORS[0], linewidth=0.8)
    shown = [1.0]
    for place, (variant, look) in enumerate(variants.items()):
        if ratio := panel.ratios.get(variant):
            ends = [ratio.low, ratio.high] if ratio.low > 0 else []
            axes.plot(ends, [place] * len(ends), color=look.color, linewidth=1.8)
            fill = "white" if look.mark else look.color
            axes.plot(ratio.value, place, "o", color=look.color, markerfacecolor=fill)
            shown += [ratio.value, *ends]
        if variant in panel.published:
            shown.append(panel.published[variant])
            axes.plot(shown[-1], place, **_PUBLISHED)
    margin = max((max(shown) / min(shown)) ** 0.08, 1.04)
    _logarithmic(axes, "x", min(shown) / margin, max(shown) * margin, most=4)
    axes.set_title(panel.title)
    axes.grid(axis="y", color=_FAINT, linewidth=0.5)
    axes.tick_params(axis="y", length=0)


def profiles(panels: Mapping[str, Mapping[Look, Floats]], narrow: bool = False) -> str:
    """For each measure, the share of runs on which a variant is within a factor of the best."""
    names = [look.label(46 if narrow else 34) for look in next(iter(panels.values()))]
    legend = 0.2 + sum(0.06 + _LINE * (name.count("\n") + 1) for name in names)
    height = 2.4 * len(panels) + legend if narrow else max(2.9, legend)
    shape = (len(panels), 1) if narrow else (1, len(panels))
    with _figure(height, shape, narrow, sharey=True) as (figure, grid, svg):
        for axes, (title, curves) in zip(grid.flat, panels.items(), strict=True):
            finite = {look: ratios[np.isfinite(ratios)] for look, ratios in curves.items()}
            end = max(float(ratios.max(initial=1.1)) for ratios in finite.values()) ** 1.05
            lines = []
            for look, ratios in finite.items():
                shares = 100 * np.arange(len(ratios) + 1) / len(curves[look])
                style = {"color": look.color, "ls": look.dashes}
                lines += axes.step([1, *ratios, end], [*shares, shares[-1]], where="post", **style)
            _logarithmic(axes, "x", 1, end)
            axes.set(title=title, xlabel="within this factor of the best", ylim=(0, 102))
            axes.grid(color=_FAINT, linewidth=0.5)
        for axes in grid[:, 0]:
            axes.set_ylabel("% of runs")
        figure.legend(lines, names, loc=f"outside {'lower' if narrow else 'right'} center")
    return svg.getvalue()


def traces(runs: Mapping[Look, Mapping[str, Any]], residual: str, narrow: bool = False) -> str:
    """A row for each variant: the size of its factors, and its residual, along the iterations."""
    height = 0.65 + 0.95 * len(runs) + narrow * (0.2 + 0.2 * len(runs))
    with _figure(height, (len(runs), 2), narrow, sharex=True, sharey="col") as (figure, grid, svg):
        errors = [FLOORS["residual_scaled"]] * (not any(t["residual"][1] for t in runs.values()))
        for pair, (look, trace) in zip(grid, runs.items(), strict=True):
            places, values = trace["residual"]
            values = np.nan_to_num(values, nan=1e30).clip(FLOORS["residual_scaled"], 1e30)
            errors += values.tolist()
            for axes, curve in zip(pair, (trace["fill"], (places, values)), strict=True):
                # One line with gaps, as a line for each mark would make the file large.
                marks = np.repeat(trace["factorized"], 3)
                heights = np.resize([0.0, 1.0, np.nan], len(marks))
                across = axes.get_xaxis_transform()
                axes.plot(marks, heights, color=_MARK, linewidth=0.7, transform=across)
                axes.plot(*curve, color=look.color, linewidth=1)
            if narrow:
                # A title, unlike other text, may reach over the next panel without moving it.
                pair[0].set_title(look.label(46), loc="left", fontsize=9)
            else:
                pair[0].set_ylabel(look.label(26), rotation=0, ha="right", va="center", labelpad=12)
        if narrow:
            figure.suptitle(f"Left: nonzeros in the factors\nRight: {residual}", fontsize=9.5)
        else:
            grid[0, 0].set_title("Nonzeros in the factors")
            grid[0, 1].set_title(residual)
        grid[0, 0].set_ylim(0, None)
        grid[0, 0].locator_params(nbins=3 if narrow else 5, integer=True)
        grid[0, 0].locator_params(axis="y", nbins=3)
        _logarithmic(grid[0, 1], "y", min(errors) / 4, max(errors) * 4, most=3)
        for axes in grid[-1]:
            axes.set_xlabel("iteration")
    return svg.getvalue()


@contextmanager
def _figure(
    height: float, shape: tuple[int, int], narrow: bool, **shared: Any
) -> Iterator[tuple[Any, Any, io.StringIO]]:
    """Neither uses nor changes the caller's Matplotlib settings. The SVG is written on exit."""
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        size = NARROW_WIDTH if narrow else WIDTH, height
        figure, svg = Figure(size, layout="constrained"), io.StringIO()
        yield figure, figure.subplots(*shape, squeeze=False, **shared), svg
        # Or saving would draw the figure twice, once only to lay it out.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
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
