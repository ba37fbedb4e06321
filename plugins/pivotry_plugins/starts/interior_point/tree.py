"""The elimination tree of an ordering, and the length of each column of its factor.

Both take time in proportion to the graph, however large the factor is.

J. W. H. Liu, "The role of elimination trees in sparse factorization", SIAM Journal on Matrix
Analysis and Applications 11 (1990), 134-172.
J. R. Gilbert, E. G. Ng and B. W. Peyton, "An efficient algorithm to compute row and column counts
for sparse Cholesky factorization", the same journal, 15 (1994), 1075-1091.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import cython
import numpy as np
from cython.cimports.pivotry.memory import ints_of

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Ints
    from pivotry_plugins.starts.interior_point.graph import Graph


class Tree(NamedTuple):
    """All by position in the order. A subtree's positions are consecutive, and end at its root."""

    order: Ints  # The node.
    parent: Ints  # The position of the column's first entry below the diagonal, or -1.
    counts: Ints  # The column's entries, with the diagonal.


def elimination_tree(graph: Graph, order: Ints) -> Tree:
    """The tree of an order with the same fill, in which each node follows its longest child."""
    parent = _parents(graph, order)
    moved = _postorder(parent, np.arange(len(order), dtype=np.int32))
    order, parent = order[moved], _renumbered(parent, moved)
    counts = _column_counts(graph, order, parent)
    moved = _postorder(parent, np.argsort(counts, kind="stable").astype(np.int32))
    return Tree(order[moved], _renumbered(parent, moved), counts[moved])


def inverse(order: Ints) -> Ints:
    positions = np.empty_like(order)
    positions[order] = np.arange(len(order), dtype=np.int32)
    return positions


def _renumbered(parent: Ints, moved: Ints) -> Ints:
    return np.append(inverse(moved), np.int32(-1))[parent[moved]]


def _parents(graph: Graph, order: Ints) -> Ints:
    size: cython.int = len(order)
    positions, parents = inverse(order), np.full(size, -1, np.int32)
    shortcuts = parents.copy()
    start, neighbour, node = ints_of(graph.start), ints_of(graph.neighbours), ints_of(order)
    position, parent, shortcut = ints_of(positions), ints_of(parents), ints_of(shortcuts)
    for k in range(size):
        for entry in range(start[node[k]], start[node[k] + 1]):
            i = position[neighbour[entry]]
            while 0 <= i < k:
                above = shortcut[i]
                shortcut[i] = k
                if above < 0:
                    parent[i] = k
                i = above
    return parents


def _postorder(parents: Ints, precedence: Ints) -> Ints:
    """The old position for each new one. Siblings come in the order that `precedence` lists."""
    size: cython.int = len(parents)
    sizes, offsets = np.zeros(size + 1, np.int32), np.zeros(size + 1, np.int32)
    # With a root above all roots, at position -1.
    parent, below, offset = ints_of(parents), ints_of(sizes) + 1, ints_of(offsets) + 1
    listed = ints_of(precedence)
    for k in range(size):
        below[parent[k]] += below[k] + 1
    filling = np.zeros(size + 1, np.int32)
    filled = ints_of(filling) + 1
    for k in range(size):
        child = listed[k]
        offset[child] = filled[parent[child]]
        filled[parent[child]] += below[child] + 1
    for k in range(size - 1, -1, -1):
        offset[k] += offset[parent[k]]
    return inverse((offsets + sizes)[1:])


def _column_counts(graph: Graph, order: Ints, parents: Ints) -> Ints:
    """Row i of the factor is a subtree. It adds 1 at each of its leaves, and takes 1 off where the
    paths from successive leaves meet and above i, so that sums over subtrees count the rows.
    """
    size: cython.int = len(order)
    positions, counts = inverse(order), np.zeros(size, np.int32)
    firsts, sets = np.arange(size, dtype=np.int32), np.arange(size, dtype=np.int32)
    neighbours_seen, leaves_seen = np.full(size, -1, np.int32), np.full(size, -1, np.int32)
    start, neighbour, node = ints_of(graph.start), ints_of(graph.neighbours), ints_of(order)
    position, parent, count = ints_of(positions), ints_of(parents), ints_of(counts)
    first, joined = ints_of(firsts), ints_of(sets)
    last_neighbour, last_leaf = ints_of(neighbours_seen), ints_of(leaves_seen)
    for k in range(size):
        count[k] += first[k] == k
        for entry in range(start[node[k]], start[node[k] + 1]):
            i = position[neighbour[entry]]
            if i > k:
                if last_neighbour[i] < first[k]:
                    count[k] += 1
                    if last_leaf[i] >= 0:
                        count[_find(joined, last_leaf[i])] -= 1
                    last_leaf[i] = k
                last_neighbour[i] = k
        if parent[k] >= 0:
            joined[k] = parent[k]
            first[parent[k]] = min(first[parent[k]], first[k])
            count[parent[k]] += count[k] - 1
    return counts


@cython.cfunc
@cython.exceptval(check=False)
def _find(joined: cython.p_int, i: cython.int) -> cython.int:
    while joined[i] != i:
        joined[i] = joined[joined[i]]
        i = joined[i]
    return i
