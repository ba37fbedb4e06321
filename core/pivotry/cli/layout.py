"""Fitting a table of names and numbers into the width of a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pivotry.cli.terminal import WIDTH, columns, width_of
from pivotry.model.arrays import Floats
from pivotry.report.display import DIGITS, align_points, all_rounded

FEWEST_DIGITS = 4
# The names keep at least this much room, for their heading.
_NARROWEST = len("Column")

Cells = list[list[str]]


class Column(NamedTuple):
    heading: str
    values: Floats | list[str]
    """Numbers, or texts that must stay as they are."""
    apart: bool = False
    """Whether it may have more digits than the rest. Numbers that are compared must not: 147.4 to
    three digits would seem to lie outside its range of 147.3 to 147.6.
    """

    def cells(self, digits: int, aligned: bool) -> list[str]:
        if isinstance(self.values, list):
            return [self.heading, *self.values]
        texts = all_rounded(self.values, digits)
        cells = [self.heading, *(align_points(texts) if aligned else texts)]
        if self.apart and digits < DIGITS:
            fuller = self.cells(digits + 1, aligned)
            return fuller if _width([fuller]) <= _width([cells]) else cells
        return cells


def fit_closely(names: Sequence[str], numbers: Sequence[Column]) -> list[str] | None:
    """The lines of a table with each name beside its numbers, if they fit. `names[0]` heads it."""
    cells = _within(numbers, WIDTH - max(map(width_of, names)))
    return None if cells is None else list(_lines(names, cells))


def fit(names: Sequence[str], numbers: Sequence[Column]) -> list[str]:
    """If need be, long names get lines to themselves, and then the points are not aligned."""
    return fit_closely(names, numbers) or list(
        _lines(
            names,
            _within(numbers, WIDTH - _NARROWEST)
            or [column.cells(FEWEST_DIGITS, False) for column in numbers],
        )
    )


def _within(numbers: Sequence[Column], room: int) -> Cells | None:
    for digits in range(DIGITS, FEWEST_DIGITS - 1, -1):
        cells = [column.cells(digits, True) for column in numbers]
        if _width(cells) <= room:
            return cells
    return None


def _width(cells: Cells) -> int:
    return sum(2 + max(map(len, texts)) for texts in cells)


def _lines(names: Sequence[str], cells: Cells) -> Iterator[str]:
    room = max(WIDTH - _width(cells), _NARROWEST)
    beside = [name if width_of(name) <= room else "" for name in names]
    beside[0] = beside[0] or names[0].split()[-1].capitalize()
    rows = list(zip(beside, *cells, strict=True))
    heading, *lines = columns(rows, right=range(1, len(cells) + 1))
    yield heading
    for name, shown, line in zip(names[1:], beside[1:], lines, strict=True):
        if name != shown:
            yield name
        yield line
