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
from cython.cimports.pivotry.memory import doubles_of, flags_of, ints_of

from pivotry_plugins.starts.interior_point.ldl import Factor
from pivotry_plugins.starts.interior_point.sparse import Sparse
from pivotry_plugins.starts.interior_point.supernodes import panels_of
from pivotry_plugins.starts.interior_point.tree import inverse

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats, Ints, Poll
    from pivotry_plugins.starts.interior_point.plan import Plan

# What is added for a row, in units of x over y and of its squared entries in columns kept apart. It
# may be a pivot by itself, whose inverse must not drown their curvature. Else it need only exist.
ROW_REGULARIZATION = 1e-10
NORMAL_ROW_REGULARIZATION = 1e-14
MAX_REFINEMENTS = 6
# Refinement ends at a direction that is this near to a right angle with the residual.
USELESS_COSINE = 0.1


class NewtonSystem:
    def __init__(self, matrix: Sparse, plan: Plan, poll: Poll) -> None:
        self.matrix, self.poll = matrix, poll
        self.eliminated, self.apart = ~plan.apart, np.flatnonzero(plan.apart)
        self.order, self.positions = plan.tree.order, inverse(plan.tree.order)
        kept = matrix.with_columns(plan.apart)
        cliques = matrix.with_columns(self.eliminated).renumbered(self.positions)
        panels = panels_of(plan.graph, plan.tree, plan.supernodes)
        self.factor = Factor(
            panels, cliques.transposed().transposed(), _edges(kept, self.positions)
        )
        squares = np.bincount(kept.index, kept.value**2, matrix.rows)
        self.regularization = NORMAL_ROW_REGULARIZATION + ROW_REGULARIZATION * squares
        self.curvature = self.weights = np.zeros(matrix.columns)
        self.factorizations = self.solves = 0

    def factorize(self, curvature: Floats, x_over_y: float) -> None:
        self.curvature, self.weights = curvature, self.eliminated / curvature
        diagonal = np.append(x_over_y * self.regularization, -curvature[self.apart])
        weights = self.weights[self.eliminated] if len(self.apart) else self.weights
        self.factor.factorize(diagonal[self.order], weights, self.poll)
        self.factorizations += 1

    def solve(
        self, dual: Floats, primal: Floats, dual_slack: float, primal_slack: float
    ) -> tuple[Floats, Floats]:
        """dx and dy, refined until each equation holds within its slack, if that can be done."""
        rows = self.matrix.rows
        dx, dy, image = self.solve_nearby(dual, primal)
        residual = np.append(primal, dual[self.apart]) - image
        if largest(residual[:rows]) <= primal_slack and largest(residual[rows:]) <= dual_slack:
            return dx, dy
        slack = np.repeat([primal_slack, dual_slack], [rows, len(self.apart)])
        residual /= slack
        earlier: list[tuple[Floats, Floats, Floats]] = []
        while len(earlier) < MAX_REFINEMENTS and largest(residual) > 1.0:
            wanted, dual = residual * slack, np.zeros(len(dx))
            dual[self.apart] = wanted[rows:]
            step = self.solve_nearby(dual, wanted[:rows])
            image = np.divide(step[2], slack, out=step[2])
            for other in earlier:
                _add(step, -(image @ other[2]) / (other[2] @ other[2]), other)
            along, square = image @ residual, image @ image
            if not along**2 > USELESS_COSINE**2 * square * (residual @ residual):
                break
            _add((dx, dy), along / square, step[:2])
            residual -= along / square * image
            earlier.append(step)
        return dx, dy

    def solve_nearby(self, dual: Floats, primal: Floats) -> tuple[Floats, Floats, Floats]:
        """dx and dy from the factors, and the left sides that they give in the true system: those
        of the rows and then of the columns kept apart. The other equations hold as it is.
        """
        self.poll()
        self.solves += 1
        rows = self.matrix.rows
        reduced = np.append(primal, dual[self.apart])
        _eliminate(self.matrix, self.weights, dual, reduced)
        ordered = reduced.take(self.order)
        self.factor.solve(ordered)
        solution = ordered.take(self.positions)
        dx, image = _substitute(self, dual, solution)
        return dx, solution[:rows], image


def largest(vector: Floats) -> float:
    """The largest magnitude, or zero."""
    return float(max(vector.max(initial=0.0), -vector.min(initial=0.0)))


def _add(vectors: tuple[Floats, ...], factor: float, others: tuple[Floats, ...]) -> None:
    for vector, other in zip(vectors, others, strict=True):
        vector += factor * other


def _edges(kept: Sparse, positions: Ints) -> Sparse:
    """The entries of the columns kept apart, in the lower triangle of the ordered matrix."""
    ends = positions[kept.index], np.repeat(positions[kept.rows :], kept.lengths())
    size, one_each = len(positions), np.arange(len(kept.index) + 1)
    by_earlier = Sparse(size, one_each, np.minimum(*ends), kept.value).transposed()
    return Sparse(size, by_earlier.start, np.maximum(*ends)[by_earlier.index], by_earlier.value)


def _eliminate(matrix: Sparse, weights: Floats, dual: Floats, reduced: Floats) -> None:
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    weight, side, sums = doubles_of(weights), doubles_of(dual), doubles_of(reduced)
    columns: cython.int = matrix.columns
    with cython.nogil:
        for j in range(columns):
            factor = weight[j] * side[j]
            if factor != 0.0:
                for entry in range(start[j], start[j + 1]):
                    sums[index[entry]] += value[entry] * factor


def _substitute(system: NewtonSystem, dual: Floats, solution: Floats) -> tuple[Floats, Floats]:
    """One pass gives both dx and the left sides."""
    matrix, weights, curvatures = system.matrix, system.weights, system.curvature
    eliminated = flags_of(system.eliminated.view(np.int8))
    steps, images = np.empty(matrix.columns), np.zeros(len(solution))
    start, index, value = ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value)
    weight, curvature, side = doubles_of(weights), doubles_of(curvatures), doubles_of(dual)
    solved, dx, image = doubles_of(solution), doubles_of(steps), doubles_of(images)
    columns: cython.int = matrix.columns
    node: cython.int = matrix.rows
    with cython.nogil:
        for j in range(columns):
            total = 0.0
            for entry in range(start[j], start[j + 1]):
                total += value[entry] * solved[index[entry]]
            step = weight[j] * (total - side[j])
            if not eliminated[j]:
                step = solved[node]
                image[node] = total - curvature[j] * step
                node += 1
            dx[j] = step
            for entry in range(start[j], start[j + 1]):
                image[index[entry]] += value[entry] * step
    return steps, images
