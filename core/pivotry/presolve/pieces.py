"""The singleton columns of each row, seen as a piecewise-linear function of the row's dual.

The singleton columns of a row, and its slack, are its *pieces*. A piece `w = a x` with the price
`p = c / a` is at its lower end while the row's dual `y` is below `p`, and at its upper end above.
So the dual objective is piecewise linear in `y`. The prices are its breakpoints, and between two of
them lies a *segment*. See Fourer, "A simplex algorithm for piecewise-linear programming I:
derivation and proof" (1985).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pivotry.model.arrays import Floats
from pivotry.model.problem import Problem

Indices = NDArray[np.intp]


class Pieces(NamedTuple):
    """In the order of their rows, and within a row by price. Each row has at least one."""

    row: Indices
    variable: Indices
    """A column, or a row's slack, which are numbered after the columns."""
    entry: Floats
    price: Floats
    low: Floats
    high: Floats
    rank: Indices
    """How many of the row's pieces come earlier."""


class Segments(NamedTuple):
    """Each measures a move of its row's dual, away from the breakpoint where it starts."""

    row: Indices
    after: Indices
    """The first piece that is still at its lower end in this segment."""
    lower: Floats
    upper: Floats
    total: Floats
    """The sum of the row's pieces in this segment."""


def is_piece(problem: Problem) -> NDArray[np.bool_]:
    """A fixed column is none: the segments beside it would have one slope, and so no order."""
    is_singleton: NDArray[np.bool_] = np.diff(problem.matrix.start) == 1
    return is_singleton & (problem.column_lower < problem.column_upper)


def find_pieces(problem: Problem) -> tuple[Pieces, Floats]:
    """An equation's slack is a constant, and left out unless its row has no other piece."""
    matrix = problem.matrix
    m, n = matrix.shape
    columns = np.flatnonzero(is_piece(problem))
    rows = matrix.index[matrix.start[columns]]
    is_constant = (problem.row_lower == problem.row_upper) & (np.bincount(rows, minlength=m) > 0)
    slacks = np.flatnonzero(~is_constant)
    row = np.concatenate((rows, slacks), dtype=np.intp)
    entry = np.concatenate((matrix.value[matrix.start[columns]], np.full(len(slacks), -1.0)))
    price = np.concatenate((problem.costs[columns], np.zeros(len(slacks)))) / entry
    order = np.lexsort((price, row))
    row, entry, variable = row[order], entry[order], np.concatenate((columns, n + slacks))[order]
    ends = [entry * bounds[variable] for bounds in variable_bounds(problem)]
    rank = np.arange(len(row)) - np.searchsorted(row, np.arange(m))[row]
    pieces = Pieces(row, variable, entry, price[order], np.minimum(*ends), np.maximum(*ends), rank)
    return pieces, np.where(is_constant, -problem.row_lower, 0.0)


def variable_bounds(problem: Problem) -> tuple[Floats, Floats]:
    return (
        np.concatenate((problem.column_lower, problem.row_lower)),
        np.concatenate((problem.column_upper, problem.row_upper)),
    )


def _sums_before(values: Floats, rank: Indices) -> Floats:
    """The sum of the earlier values in each row, by doubling, so that rows share no rounding."""
    sums = np.where(rank > 0, np.roll(values, 1), 0.0)
    step = 1
    while len(places := np.flatnonzero(rank > step)):
        sums[places] += sums[places - step]
        step *= 2
    return sums


def find_segments(pieces: Pieces, fixed_total: Floats) -> tuple[Segments, Indices] | None:
    """The segments, and for each row the piece at whose price its dual starts."""
    row, price = pieces.row, pieces.price
    to_come = np.bincount(row)[row] - 1 - pieces.rank
    others = fixed_total[row] + _sums_before(pieces.high, pieces.rank)
    others += _sums_before(pieces.low[::-1], to_come[::-1])[::-1]
    # Of the breakpoints that leave the other pieces finite, the one nearest zero rounds least.
    distance = np.where(np.isfinite(others), abs(price), np.inf)
    first = np.lexsort((distance, row))[pieces.rank == 0]
    if not np.isfinite(distance[first]).all():
        return None

    # From its first breakpoint on, each piece gives the segment that leads away from there.
    place = np.arange(len(row))
    is_free = (pieces.low == pieces.high) & (pieces.rank == 0) & (to_come == 0)
    rising = np.flatnonzero((place >= first[row]) & np.isfinite(others + pieces.high))
    falling = np.flatnonzero((place <= first[row]) & np.isfinite(others + pieces.low) & ~is_free)
    to_next = np.where(to_come > 0, np.roll(price, -1) - price, np.inf)
    to_previous = np.where(pieces.rank > 0, np.roll(price, 1) - price, -np.inf)
    parts: tuple[tuple[NDArray[Any], ...], ...] = (
        (row[rising], row[falling]),
        (rising + 1, falling),
        (np.where(is_free, -np.inf, 0.0)[rising], to_previous[falling]),
        (to_next[rising], np.zeros(len(falling))),
        ((others + pieces.high)[rising], (others + pieces.low)[falling]),
    )
    order = np.argsort(np.concatenate(parts[0]), kind="stable")
    return Segments(*(np.concatenate(part)[order] for part in parts)), first
