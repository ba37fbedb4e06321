"""The dual of a problem, for when it has far fewer rows, and the way back from its vertices.

The dual has a row for each *linking* column, which is one that is not a piece, and a bounded column
for each segment, as pieces.py defines them. A basic segment leaves all the pieces of its row
nonbasic. Otherwise the row's dual rests on a breakpoint, whose piece is basic. So what took a
pivot, to go from one piece to another, becomes a bound flip.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pivotry.model.arrays import Floats
from pivotry.model.basis import BasisStatus
from pivotry.model.kernels import product
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.problem import Problem, Vertex
from pivotry.presolve.pieces import (
    Indices,
    Pieces,
    Segments,
    find_pieces,
    find_segments,
    is_piece,
    variable_bounds,
)

BASIC, AT_LOWER, AT_UPPER, FREE = map(np.int8, BasisStatus)
# Prices that differ by this share are equal but for rounding.
EQUAL_PRICES = 1e-12


def dualize(problem: Problem) -> Dual | None:
    """None means that some row's pieces can move against each other without end, or overflow."""
    with np.errstate(all="ignore"):
        pieces, fixed_total = find_pieces(problem)
        found = find_segments(pieces, fixed_total)
        if found is None:
            return None
        dual = Dual(problem, pieces, fixed_total, *found)
    numbers = dual.problem.costs, dual.room, pieces.price, dual.problem.constant
    return dual if all(np.isfinite(part).all() for part in numbers) else None


def _rows_as_columns(matrix: ColumnMatrix, rows: Indices) -> ColumnMatrix:
    """The transpose of these rows, which may repeat."""
    by_row = np.argsort(matrix.index, kind="stable")
    sizes = np.bincount(matrix.index, minlength=matrix.shape[0])
    start = np.concatenate(([0], sizes[rows].cumsum()))
    shifts = (sizes.cumsum() - sizes)[rows] - start[:-1]
    places = by_row[np.arange(start[-1]) + shifts.repeat(sizes[rows])]
    shape = matrix.shape[1], len(rows)
    return ColumnMatrix(
        shape, start.astype(np.int32), matrix.entry_columns()[places], matrix.value[places]
    )


class Dual:
    """The dual `problem`, which is minimized, so its objective is minus that of the primal.

    Each linking column is measured from its bound nearer zero. One with two bounds adds a column,
    after the segments, that pays for a reduced cost which points to the farther bound.
    """

    def __init__(
        self,
        primal: Problem,
        pieces: Pieces,
        fixed_total: Floats,
        segments: Segments,
        first: Indices,
    ) -> None:
        self.primal, self.pieces, self.segments, self.first = primal, pieces, segments, first
        self.is_linking = ~is_piece(primal)
        links = primal.matrix.keep_columns(self.is_linking)
        lower, upper = primal.column_lower[self.is_linking], primal.column_upper[self.is_linking]
        self.near = np.where(abs(upper) < abs(lower), AT_UPPER, AT_LOWER)
        self.near[np.isinf(lower) & np.isinf(upper)] = FREE
        self.origin = _value_at(self.near, lower, upper)
        self.boxed = boxed = np.flatnonzero(np.isfinite(lower) & np.isfinite(upper))

        duals = pieces.price[first]
        prices = np.bincount(links.entry_columns(), links.value * duals[links.index], len(lower))
        self.room = primal.costs[self.is_linking] - prices
        gaps = pieces.price - duals[pieces.row]
        resting = np.where(gaps > 0, pieces.low, np.where(gaps < 0, pieces.high, 0.0))
        at_start = (gaps * resting).sum() - (duals * fixed_total).sum()
        at_start += (self.room * self.origin).sum()
        excesses = ColumnMatrix(
            (len(lower), len(boxed)),
            np.arange(len(boxed) + 1, dtype=np.int32),
            boxed.astype(np.int32),
            np.where(self.near[boxed] == AT_LOWER, -1.0, 1.0),
        )
        slopes = segments.total + product(links, self.origin)[segments.row]
        self.problem = Problem(
            _rows_as_columns(links, segments.row).beside(excesses),
            np.concatenate((slopes, (upper - lower)[boxed])),
            np.where(self.near == AT_LOWER, -np.inf, self.room),
            np.where(self.near == AT_UPPER, np.inf, self.room),
            np.concatenate((segments.lower, np.zeros(len(boxed)))),
            np.concatenate((segments.upper, np.full(len(boxed), np.inf))),
            -float(primal.constant + at_start),
        )

    def postsolve(self, vertex: Vertex) -> Vertex:
        """The complementary vertex of the primal, which is optimal if the given one is."""
        primal, pieces, segments = self.primal, self.pieces, self.segments
        (m, n), count = primal.matrix.shape, len(segments.row)
        lower, upper = variable_bounds(primal)
        status, x = np.zeros(n + m, np.int8), np.zeros(n + m)

        linking = np.flatnonzero(self.is_linking)
        sides = np.where(vertex.row_status == BASIC, self.near, BASIC)
        far = self.boxed[vertex.column_status[count:] == BASIC]
        sides[far] = AT_LOWER + AT_UPPER - self.near[far]
        resting = _value_at(sides, lower[linking], upper[linking])
        status[linking] = sides
        x[linking] = np.where(sides == BASIC, self.origin - vertex.duals, resting)

        moves = vertex.column_status[:count]
        turning = self._breakpoints(moves, product(primal.matrix, x[:n]))
        duals = pieces.price[turning]
        inside = segments.row[moves == BASIC]
        moved = np.bincount(segments.row, vertex.x[:count], m)
        duals[inside] = (pieces.price[self.first] + moved)[inside]
        raised = turning.copy()
        raised[inside] = segments.after[moves == BASIC]
        basic = np.delete(turning, inside)

        is_high = np.arange(len(pieces.row)) < raised[pieces.row]
        sides = np.where(is_high == (pieces.entry > 0), AT_UPPER, AT_LOWER)
        sides[basic] = BASIC
        status[n:], x[n:] = np.where(duals >= 0, AT_LOWER, AT_UPPER), primal.row_lower
        status[pieces.variable] = sides
        x[pieces.variable] = _value_at(sides, lower[pieces.variable], upper[pieces.variable])
        shortfall = x[n:] - product(primal.matrix, x[:n])
        x[pieces.variable[basic]] = shortfall[pieces.row[basic]] / pieces.entry[basic]
        return Vertex(x[:n], duals, status[:n], status[n:])

    def _breakpoints(self, moves: NDArray[np.int8], activities: Floats) -> Indices:
        """The piece at whose price each dual rests, if no segment of its row is basic."""
        segments = self.segments
        # Between equal prices the status says nothing, but the reduced cost does.
        is_short = segments.total + activities[segments.row] < 0
        prices = self.pieces.price.take(segments.after, mode="clip")
        is_tie = segments.upper - segments.lower <= EQUAL_PRICES * abs(prices)
        is_up = np.where(is_tie, is_short, moves == AT_UPPER)
        is_falling = segments.after <= self.first[segments.row]
        steps = np.where(moves == BASIC, 0, is_up.astype(np.intp) - is_falling)
        return self.first + np.bincount(segments.row, steps, len(self.first)).astype(np.intp)


def _value_at(status: NDArray[Any], lower: Floats, upper: Floats) -> Floats:
    return np.where(status == AT_LOWER, lower, np.where(status == AT_UPPER, upper, 0.0))
