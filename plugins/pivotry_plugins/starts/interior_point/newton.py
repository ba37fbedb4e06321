"""The linear system of each step, with a positive diagonal `curvature`:

    dy @ matrix - curvature * dx = dual
    matrix @ dx                  = primal

The plan's columns are eliminated, and the rest is factorized with a small diagonal added for the
rows. That, replaced pivots and rounding make the factors those of a nearby system. Generalized
conjugate residuals then remove the difference, which has few large directions.

S. C. Eisenstat, H. C. Elman and M. H. Schultz, "Variational iterative methods for nonsymmetric
systems of linear equations", SIAM Journal on Numerical Analysis 20 (1983), 345-357.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.pivotry.memory import doubles_of, ints_of

from pivotry_plugins.starts.interior_point import room
from pivotry_plugins.starts.interior_point.ldl import Factor
from pivotry_plugins.starts.interior_point.sparse import Sparse
from pivotry_plugins.starts.interior_point.supernodes import panels_of
from pivotry_plugins.starts.interior_point.tree import inverse
from pivotry_plugins.starts.interior_point.vectors import add_multiple, copy_between, largest

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats, Ints, Poll
    from pivotry_plugins.starts.interior_point.plan import Plan

# What is added for a row, in units of x over y and of its squared entries in columns kept apart. It
# may be a pivot by itself, whose inverse must not drown their curvature. Else it need only exist.
ROW_REGULARIZATION = 1e-8
NORMAL_ROW_REGULARIZATION = 1e-14
MAX_REFINEMENTS = 6
# Refinement ends at a direction that is this near to a right angle with the residual.
USELESS_COSINE = 0.1


class NewtonSystem:
    def __init__(self, matrix: Sparse, plan: Plan, poll: Poll, threads: int = 1) -> None:
        self.matrix, self.poll, self.threads = matrix, poll, threads
        self.eliminated = np.flatnonzero(~plan.apart).astype(np.int32)
        self.apart = np.flatnonzero(plan.apart).astype(np.int32)
        self.rows = np.arange(matrix.rows, dtype=np.int32)
        self.order, positions = plan.tree.order, inverse(plan.tree.order)
        self.row_positions, self.column_positions = np.split(positions, [matrix.rows])
        self.kept = matrix.with_columns(plan.apart)
        unsorted = matrix.with_columns(~plan.apart).renumbered(positions)
        self.cliques = unsorted.transposed().transposed()
        panels = panels_of(plan.graph, plan.tree, plan.supernodes)
        self.factor = Factor(panels, self.cliques, _edges(self.kept, positions))
        squares = np.bincount(self.kept.index, self.kept.value**2, matrix.rows)
        self.regularization = NORMAL_ROW_REGULARIZATION + ROW_REGULARIZATION * squares
        self.weights, self.kept_curvature = (
            np.zeros(len(self.eliminated)),
            np.zeros(len(self.apart)),
        )
        self.reduced = np.empty(len(self.order))
        self.factorizations = self.solves = 0

    def factorize(self, curvature: Floats, x_over_y: float) -> None:
        np.reciprocal(curvature.take(self.eliminated), out=self.weights)
        self.kept_curvature = curvature.take(self.apart)
        diagonal = np.append(x_over_y * self.regularization, -self.kept_curvature).take(self.order)
        room.for_blas(self.threads)
        self.factor.factorize(diagonal, self.weights, self.poll)
        self.factorizations += 1

    def solve(self, dual: Floats, primal: Floats, dx: Floats, dy: Floats) -> None:
        """Write the nearby system's solution, which is exact for the eliminated columns."""
        self.poll()
        self.solves += 1
        copy_between(self.reduced, self.row_positions, primal, self.rows)
        copy_between(self.reduced, self.column_positions, dual, self.apart)
        _eliminate(self, dual)
        if self.solves == 1:  # A factorization may be too small to have needed a buffer.
            room.for_blas(self.threads)
        self.factor.solve(self.reduced)
        _substitute(self, dual, dx)
        copy_between(dy, self.rows, self.reduced, self.row_positions)
        copy_between(dx, self.apart, self.reduced, self.column_positions)

    def refine(
        self, dual: Floats, primal: Floats, dx: Floats, dy: Floats, slacks: tuple[float, float]
    ) -> bool:
        """Improve dx and dy until the dual and the primal equations hold within these slacks, if
        that can be done. Return whether they changed.
        """
        rows = self.matrix.rows
        slack = np.repeat(slacks[::-1], [rows, len(self.apart)])
        residual = (np.append(primal, dual.take(self.apart)) - self.left_sides(dx, dy)) / slack
        earlier: list[tuple[Floats, Floats, Floats]] = []
        while len(earlier) < MAX_REFINEMENTS and largest(residual) > 1.0:
            wanted, dual = residual * slack, np.zeros(len(dx))
            dual[self.apart] = wanted[rows:]
            x_step, y_step = np.empty_like(dx), np.empty_like(dy)
            self.solve(dual, wanted[:rows], x_step, y_step)
            image = self.left_sides(x_step, y_step) / slack
            for other in earlier:
                _add((x_step, y_step, image), -(image @ other[2]) / (other[2] @ other[2]), other)
            along, square = image @ residual, image @ image
            if not along**2 > USELESS_COSINE**2 * square * (residual @ residual):
                break
            _add((dx, dy), along / square, (x_step, y_step))
            add_multiple(residual, -along / square, image)
            earlier.append((x_step, y_step, image))
        return bool(earlier)

    def left_sides(self, dx: Floats, dy: Floats) -> Floats:
        """Those of the true system's rows, and then of its columns that are kept apart."""
        columns = self.kept.priced(dy) - self.kept_curvature * dx.take(self.apart)
        return np.append(self.matrix.times(dx), columns)


def _add(vectors: tuple[Floats, ...], factor: float, others: tuple[Floats, ...]) -> None:
    for vector, other in zip(vectors, others, strict=True):
        add_multiple(vector, factor, other)


def _edges(kept: Sparse, positions: Ints) -> Sparse:
    """The entries of the columns kept apart, in the lower triangle of the ordered matrix."""
    ends = positions[kept.index], np.repeat(positions[kept.rows :], kept.lengths())
    size, one_each = len(positions), np.arange(len(kept.index) + 1)
    by_earlier = Sparse(size, one_each, np.minimum(*ends), kept.value).transposed()
    return Sparse(size, by_earlier.start, np.maximum(*ends)[by_earlier.index], by_earlier.value)


def _eliminate(system: NewtonSystem, dual: Floats) -> None:
    cliques = system.cliques
    start, index, value = ints_of(cliques.start), ints_of(cliques.index), doubles_of(cliques.value)
    column, weight = ints_of(system.eliminated), doubles_of(system.weights)
    side, reduced = doubles_of(dual), doubles_of(system.reduced)
    count: cython.int = cliques.columns
    with cython.nogil:
        for k in range(count):
            factor = weight[k] * side[column[k]]
            for entry in range(start[k], start[k + 1]):
                reduced[index[entry]] += value[entry] * factor


def _substitute(system: NewtonSystem, dual: Floats, steps: Floats) -> None:
    cliques = system.cliques
    start, index, value = ints_of(cliques.start), ints_of(cliques.index), doubles_of(cliques.value)
    column, weight = ints_of(system.eliminated), doubles_of(system.weights)
    side, solved, dx = doubles_of(dual), doubles_of(system.reduced), doubles_of(steps)
    count: cython.int = cliques.columns
    with cython.nogil:
        for k in range(count):
            total = 0.0
            for entry in range(start[k], start[k + 1]):
                total += value[entry] * solved[index[entry]]
            dx[column[k]] = weight[k] * (total - side[column[k]])
