"""The geometry of the page's plots, which `plot.svg.jinja` draws.

They are plain SVG, so that the page needs no plotting library and its text stays text.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pivotry.driver.run import Progress
from pivotry.model.arrays import Floats
from pivotry.model.matrix import ColumnMatrix
from pivotry.report.display import rounded

# The area within the axes. With its margins a plot is as wide as a phone, so its text is legible.
WIDTH, HEIGHT = 280, 170
MOST_TICKS = 5
MOST_BARS = 24
# The share of an axis that keeps a line clear of the frame.
MARGIN = 0.04
# The objective is level if it moves by less than this share, which ticks could not tell apart.
LEVEL = 1e-6
# Beyond this, the span of an axis could overflow.
LARGEST = 1e300
# An objective that strays by this many times the optimum would flatten the rest of a linear plot.
WILD = 30.0

# The phase, the place along the x axis, and the height.
Points = list[tuple[str, float, float]]


class PlotAxis(NamedTuple):
    label: str
    low: float
    high: float
    ticks: dict[float, str]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


class Mark(NamedTuple):
    path: str
    style: str
    """Its CSS classes."""
    label: str = ""
    """Its entry in the legend."""


class Plot(NamedTuple):
    title: str
    x: PlotAxis
    y: PlotAxis
    marks: list[Mark]
    note: str = ""


def progress_plots(steps: Sequence[Progress], optimum: float | None) -> Iterator[Plot]:
    phases = list(dict.fromkeys(step.phase for step in steps))
    # A start such as an interior point method makes no pivots, so only time can show its course.
    timed = any(" phase " not in phase for phase in phases)
    places = [step.seconds if timed else step.iterations for step in steps]
    label = "Seconds" if timed else "Iterations"
    x = _linear(label, 0, max(places, default=0), whole=not timed)
    objectives, infeasibilities = [], []
    for place, step in zip(places, steps, strict=True):
        if abs(step.objective) < LARGEST and not step.phase.endswith("phase 1"):
            objectives.append((step.phase, place, step.objective))
        if 0 < step.infeasibility < LARGEST:
            infeasibilities.append((step.phase, place, step.infeasibility))
    if objectives:
        yield _objective_plot(objectives, optimum, phases, x)
    if infeasibilities:
        plot = _log_plot("Infeasibility", infeasibilities, phases, x)
        yield plot._replace(note="The sum of the violations that each phase removes.")


def _objective_plot(points: Points, optimum: float | None, phases: list[str], x: PlotAxis) -> Plot:
    note = "Phase 1 has another objective, and is left out."
    heights = [height for *_, height in points] + ([] if optimum is None else [optimum])
    span = max(heights) - min(heights)
    if optimum and span > WILD * abs(optimum):
        gaps = [(phase, at, abs(height - optimum)) for phase, at, height in points]
        plot = _log_plot("Distance from the optimum", [gap for gap in gaps if gap[2]], phases, x)
        return plot._replace(note=note)
    y = _linear("", min(heights) - MARGIN * span, max(heights) + MARGIN * span)
    marks = _lines(points, phases, x, y)
    if optimum is not None:
        marks.insert(0, Mark(f"M0 {_down(y, optimum)}H{WIDTH}", "line level", "optimum"))
    return Plot("Objective", x, y, marks, note)


def _log_plot(title: str, points: Points, phases: list[str], x: PlotAxis) -> Plot:
    logs = [(phase, at, math.log10(height)) for phase, at, height in points]
    heights = [height for *_, height in logs]
    y = _decades("", math.floor(min(heights)), math.floor(max(heights)) + 1)
    return Plot(title, x, y, _lines(logs, phases, x, y))


def pattern_plot(matrix: ColumnMatrix) -> Plot:
    """A cell stands for a block of the matrix, and is filled if the block has a nonzero."""
    rows, columns = matrix.shape
    high, wide = min(rows, HEIGHT), min(columns, WIDTH)
    filled = np.zeros((high, wide + 2), np.int8)
    across = matrix.entry_columns().astype(np.int64) * wide // columns
    filled[matrix.index.astype(np.int64) * high // rows, across + 1] = 1
    lines, edges = np.nonzero(np.diff(filled))
    dx, dy = WIDTH / wide, HEIGHT / high
    path = "".join(
        _box(first * dx, line * dy, (last - first) * dx, dy)
        for line, first, last in zip(lines[::2], edges[::2], edges[1::2], strict=True)
    )
    x, y = _linear("Columns", 0, columns, whole=True), _linear("Rows", 0, rows, whole=True)
    note = "Each mark is a nonzero."
    if (high, wide) != matrix.shape:
        block = f"{math.ceil(rows / high):,} by {math.ceil(columns / wide):,}"
        note = f"Each mark is a block of up to {block} entries that holds a nonzero."
    return Plot(
        "Pattern of the matrix", x, y._replace(low=rows, high=0), [Mark(path, "dots")], note
    )


def size_plots(parts: dict[str, Floats]) -> Iterator[Plot]:
    """For each part, how many magnitudes lie in each power of ten. All share one axis."""
    decades = {
        key: np.floor(np.log10(part)).astype(int) for key, part in parts.items() if len(part)
    }
    low = min([-2, *(int(part.min()) for part in decades.values())])
    high = max([2, *(int(part.max()) for part in decades.values())]) + 1
    step = math.ceil((high - low) / MOST_BARS)
    x = _decades("Magnitude", low, low + step * math.ceil((high - low) / step))
    width = WIDTH * step / (x.high - x.low)
    for key, part in decades.items():
        counts = np.bincount((part - low) // step).tolist()
        # Counts are on a log scale that starts below 1, so that a single stray number shows.
        y = _decades("Count", 0, math.floor(math.log10(max(counts))) + 1)._replace(low=-0.3)
        tops = {k: _down(y, math.log10(number)) for k, number in enumerate(counts) if number}
        path = "".join(_box(k * width + 1, top, width - 2, HEIGHT - top) for k, top in tops.items())
        least, most = rounded(parts[key].min(), 3), rounded(parts[key].max(), 3)
        note = f"All are {least}." if least == most else f"From {least} to {most}."
        yield Plot(key, x, y, [Mark(path, "bars")], note)


def _lines(points: Points, phases: list[str], x: PlotAxis, y: PlotAxis) -> list[Mark]:
    """One path for each phase. The closing `h0` makes a lone point show as a dot."""
    paths: dict[str, str] = {}
    for phase, stretch in groupby(points, key=lambda point: point[0]):
        corners = [f"{WIDTH * x.share(at):.1f} {_down(y, height)}" for _, at, height in stretch]
        paths[phase] = f"{paths.get(phase, '')}M{'L'.join(corners)}h0"
    return [Mark(path, f"line c{phases.index(phase) % 6}", phase) for phase, path in paths.items()]


def _down(y: PlotAxis, value: float) -> float:
    return round(HEIGHT * (1 - y.share(value)), 1)


def _box(left: float, top: float, width: float, height: float) -> str:
    return f"M{left:.4g} {top:.4g}h{width:.4g}v{height:.4g}h{-width:.4g}z"


def _linear(label: str, low: float, high: float, *, whole: bool = False) -> PlotAxis:
    """An axis with ticks at multiples of 1, 2 or 5 times a power of ten."""
    if high - low <= max(LEVEL * abs(high), 1 / LARGEST):
        margin = 0.01 * abs(high) if abs(high) > 1 / LARGEST else 1.0
        low, high = low - margin * (not whole), high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / MOST_TICKS))
    step = next(k * power for k in (1, 2, 5, 10, 20) if k * power * MOST_TICKS > high - low)
    step = max(step, 1.0) if whole else step
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return PlotAxis(label, low, high, {value: _tick(value, step) for value in values})


def _tick(value: float, step: float) -> str:
    """With an exponent where that is shorter, and with the digits that tell it from the next."""
    digits = math.floor(math.log10(max(abs(value), step))) - math.floor(math.log10(step)) + 1
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    plain = rounded(value, digits)
    return plain if len(plain) <= 6 else min(plain, f"{mantissa}e{int(exponent)}", key=len)


def _decades(label: str, low: int, high: int) -> PlotAxis:
    step = math.ceil((high - low) / MOST_TICKS)
    powers = range(math.ceil(low / step) * step, high + 1, step)
    ticks: dict[float, str] = {k: f"{10.0**k:g}" if abs(k) < 4 else f"1e{k}" for k in powers}
    return PlotAxis(label, low, high, ticks)
