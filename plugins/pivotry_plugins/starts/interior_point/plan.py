"""Which form of the Newton system to factorize, in which order, and what that will cost.

Eliminating every column gives the normal equations, and eliminating none the augmented system. In
between, long columns are kept apart, as each would fill a square of the normal equations. The
plans are compared by their symbolic counts. Nothing here needs SciPy.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pivotry_plugins.starts.interior_point import work
from pivotry_plugins.starts.interior_point.arrays import Mask, Poll
from pivotry_plugins.starts.interior_point.graph import Graph, reduced_graph
from pivotry_plugins.starts.interior_point.minimum_fill import minimum_fill
from pivotry_plugins.starts.interior_point.sparse import Sparse
from pivotry_plugins.starts.interior_point.supernodes import Supernodes, supernodes_of
from pivotry_plugins.starts.interior_point.tree import Tree, elimination_tree

# A column is long if it has more entries than both of these allow.
LONG, LONG_OVER_MEAN = 40, 10
# A further plan is drawn up only if that costs at most this share of a run by the best so far.
PLANNING_SHARE = 0.1
# Solves need more refinement with columns kept apart, up to this share more with all of them.
REFINEMENT_SHARE = 0.3
# The graph's lists are indexed by C ints, and need room to grow while they are ordered.
MOST_EDGES = 2**29


class Plan(NamedTuple):
    apart: Mask  # By column.
    graph: Graph
    tree: Tree
    supernodes: Supernodes
    nonzeros: int  # Of the factor.
    factor_work: float  # Of one factorization.
    direction_work: float  # Of one solve, with all that surrounds it.
    run_work: float  # Of the whole method, as a guess.


class Planner:
    """Draws up plans, the cheapest to draw up first, and keeps the best whose factor fits."""

    def __init__(self, matrix: Sparse, most_entries: float) -> None:
        self.matrix, self.most_entries = matrix, most_entries
        self.best: Plan | None = None
        self.work = 0.0
        lengths = matrix.lengths()
        long = max(LONG, LONG_OVER_MEAN * len(matrix.index) / max(1, matrix.columns))
        choices = (lengths > most for most in (math.inf, long, 1))
        distinct = {int(apart.sum()): apart for apart in choices}.values()
        self._waiting = sorted(filter(self._has_room, distinct), key=self._price)

    def is_for(self, matrix: Sparse) -> bool:
        own = self.matrix
        same_lists = np.array_equal(own.start, matrix.start) and np.array_equal(
            own.index, matrix.index
        )
        return own.rows == matrix.rows and same_lists

    def next_price(self) -> float:
        """The work of drawing up the next plan, or infinity if none is worth it."""
        price = self._price(self._waiting[0]) if self._waiting else math.inf
        return math.inf if self.best and price > PLANNING_SHARE * self.best.run_work else price

    def draw_up_next(self, poll: Poll) -> None:
        apart = self._waiting[0]
        plan = draw_up(self.matrix, apart, self.most_entries, poll)
        self.work += self._price(self._waiting.pop(0))
        if plan and not (self.best and self.best.run_work <= plan.run_work):
            self.best = plan

    def _price(self, apart: Mask) -> float:
        kept = float(self.matrix.lengths()[apart].sum())
        nodes = self.matrix.rows + int(apart.sum())
        return work.ordering(self._clique_edges(apart), kept, nodes)

    def _has_room(self, apart: Mask) -> bool:
        """An edge is listed at both ends, in half the bytes of a factor's entry each."""
        return self._clique_edges(apart) <= min(MOST_EDGES, 2.0 * self.most_entries)

    def _clique_edges(self, apart: Mask) -> float:
        return min(_clique_entries(self.matrix, apart), float(self.matrix.rows) ** 2)


def draw_up(matrix: Sparse, apart: Mask, most_entries: float, poll: Poll) -> Plan | None:
    """None if the factor would have too many entries."""
    graph = reduced_graph(matrix, apart, poll)
    order = minimum_fill(graph, most_entries, poll)
    if order is None:
        return None
    tree = elimination_tree(graph, order)
    supernodes = supernodes_of(tree)
    widths = np.diff(supernodes.first).astype(np.float64)
    below = supernodes.heights - widths
    stored = float(np.sum(widths * (below + (widths + 1.0) / 2.0)))
    if stored > most_entries:
        return None
    scattered = float(np.sum(below**2)) / 2.0
    multiplications = float(np.sum(widths * (below * supernodes.heights + widths**2 / 3.0))) / 2.0
    nonzeros = len(matrix.index)
    factor = work.assembly(_clique_entries(matrix, apart), nonzeros, matrix.columns)
    factor += work.elimination(len(widths), stored, scattered, multiplications)
    direction = work.direction(stored, nonzeros, len(order), matrix.columns)
    refined = direction * (1.0 + REFINEMENT_SHARE * apart.sum() / max(1, matrix.columns))
    run = work.whole_run(factor, float(refined), nonzeros)
    entries = int(tree.counts.sum(dtype=np.int64))
    return Plan(apart, graph, tree, supernodes, entries, factor, direction, run)


def _clique_entries(matrix: Sparse, apart: Mask) -> float:
    return float(np.sum(matrix.lengths()[~apart].astype(np.int64) ** 2))
