"""The symbolic factorization: the factor's columns in dense panels, and the rows of each.

A supernode is a run of columns with the same rows below their triangle. Runs whose rows nearly
agree are joined too, at the price of some stored zeros, and wide ones are cut into panels.

C. Ashcraft and R. Grimes, "The influence of relaxed supernode partitions on the multifrontal
method", ACM Transactions on Mathematical Software 15 (1989), 291-309.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import cython
import numpy as np
from cython.cimports.pivotry.memory import ints_of

from pivotry_plugins.starts.interior_point.tree import inverse

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Ints
    from pivotry_plugins.starts.interior_point.graph import Graph
    from pivotry_plugins.starts.interior_point.tree import Tree

# Wide enough for BLAS to run at full speed. It bounds the workspace and the unused upper triangles.
WIDEST = cython.declare(cython.int, 256)
# Joining a run to its parent saves scattering its update, of about rows^2 / 2 entries. A stored
# zero costs as much as scattering this many, in the solves, and this many more for each row.
ZERO_COST = cython.declare(cython.double, 8.0)
ZERO_COST_PER_ROW = cython.declare(cython.double, 0.06)


class Supernodes(NamedTuple):
    first: Ints  # By supernode, and one more: its first column.
    heights: Ints  # By supernode: its number of rows, of which its own columns are the first.


class Panels(NamedTuple):
    first: Ints  # By panel, and one more: its first column.
    heights: Ints  # By panel: its number of rows.
    top: Ints  # By panel: where in `rows` they begin.
    rows: Ints  # Of each supernode in turn, in order. Its panels share them.


def supernodes_of(tree: Tree) -> Supernodes:
    size: cython.int = len(tree.order)
    firsts, heights = np.empty(size + 1, np.int32), np.empty(size, np.int32)
    parent, count = ints_of(tree.parent), ints_of(tree.counts)
    first, height = ints_of(firsts), ints_of(heights)
    found: cython.int = 0
    begin: cython.int = 0
    while begin < size:
        end = begin + 1
        while end < size and parent[end - 1] == end and count[end - 1] == count[end] + 1:
            end += 1
        rows = count[begin]
        first[found] = begin
        while found and begin <= parent[first[found] - 1] < end:
            width = first[found] - first[found - 1]
            if not _worth_joining(width, height[found - 1] - width, rows):
                break
            found -= 1
            begin, rows = first[found], rows + width
        first[found], height[found] = begin, rows
        found += 1
        begin = end
    first[found] = size
    return Supernodes(firsts[: found + 1].copy(), heights[:found].copy())


@cython.cfunc
@cython.exceptval(check=False)
def _worth_joining(width: cython.double, below: cython.double, rows: cython.double) -> cython.bint:
    """For a child of this width, with `below` of its parent's `rows`."""
    zeros = width * (rows - below)
    return zeros * (ZERO_COST + ZERO_COST_PER_ROW * rows) <= below * below / 2.0


def panels_of(graph: Graph, tree: Tree, supernodes: Supernodes) -> Panels:
    first, heights = supernodes
    tops = (np.cumsum(heights) - heights).astype(np.int32)
    widths = np.diff(first)
    pieces = (widths + (WIDEST - 1)) // WIDEST
    whole = np.repeat(np.arange(len(widths)), pieces)
    piece = np.arange(len(whole)) - (np.cumsum(pieces) - pieces)[whole]
    offsets = (piece * widths[whole] // pieces[whole]).astype(np.int32)
    return Panels(
        np.append(first[whole] + offsets, first[len(widths)]),
        heights[whole] - offsets,
        tops[whole] + offsets,
        _rows(graph, tree, supernodes, tops.copy()),
    )


def _rows(graph: Graph, tree: Tree, supernodes: Supernodes, cursors: Ints) -> Ints:
    """Row i is in the supernodes on the paths from those of its earlier neighbours to its own."""
    size: cython.int = len(tree.order)
    owners = np.repeat(np.arange(len(cursors), dtype=np.int32), np.diff(supernodes.first))
    parents = np.append(owners, np.int32(-1))[tree.parent[supernodes.first[1:] - 1]]
    rows, marks = np.empty(supernodes.heights.sum(), np.int32), np.full(len(cursors), -1, np.int32)
    positions = inverse(tree.order)
    start, neighbour, node = ints_of(graph.start), ints_of(graph.neighbours), ints_of(tree.order)
    position, owner, parent = ints_of(positions), ints_of(owners), ints_of(parents)
    cursor, row, mark = ints_of(cursors), ints_of(rows), ints_of(marks)
    for i in range(size):
        mark[owner[i]] = i
        row[cursor[owner[i]]] = i
        cursor[owner[i]] += 1
        for entry in range(start[node[i]], start[node[i] + 1]):
            holder = owner[min(i, position[neighbour[entry]])]
            while mark[holder] != i:
                mark[holder] = i
                row[cursor[holder]] = i
                cursor[holder] += 1
                holder = parent[holder]
    return rows
