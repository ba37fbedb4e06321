"""The pattern of the matrix that is factorized, as a graph.

Its nodes are the rows, and then the columns that are kept apart. Such a column is joined to its
rows. Any other column is eliminated beforehand, which joins all its rows to each other.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import cython
import numpy as np
from cython.cimports.pivotry.memory import ints_of

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Ints, Mask, Poll
    from pivotry_plugins.starts.interior_point.sparse import Sparse

ROWS_BETWEEN_POLLS = cython.declare(cython.int, 1024)


class Graph(NamedTuple):
    """Node i's neighbours are `neighbours[start[i] : start[i + 1]]`, which leaves out i itself."""

    start: Ints
    neighbours: Ints


def reduced_graph(matrix: Sparse, apart: Mask, poll: Poll) -> Graph:
    by_row, kept = matrix.transposed(), matrix.with_columns(apart)
    rows: cython.int = matrix.rows
    nodes = np.where(apart, rows + np.cumsum(apart) - 1, -1).astype(np.int32)
    starts = np.zeros(rows + 1, np.int32)
    marks = np.full(rows, -1, np.int32)
    found: Any = np.empty(4 * len(matrix.index), np.int32)
    column_start, row_of = ints_of(matrix.start), ints_of(matrix.index)
    row_start, column_of = ints_of(by_row.start), ints_of(by_row.index)
    node, start, mark, neighbour = ints_of(nodes), ints_of(starts), ints_of(marks), ints_of(found)
    size: cython.Py_ssize_t = rows + kept.columns
    room: cython.Py_ssize_t = len(found)
    used: cython.Py_ssize_t = 0
    for i in range(rows):
        if i % ROWS_BETWEEN_POLLS == 0:
            poll()
        if used + size >= room:
            room = 2 * (used + size)
            found.resize(room, refcheck=False)
            neighbour = ints_of(found)
        mark[i] = i
        for entry in range(row_start[i], row_start[i + 1]):
            j = column_of[entry]
            if node[j] >= 0:
                neighbour[used] = node[j]
                used += 1
                continue
            for other in range(column_start[j], column_start[j + 1]):
                neighbour[used] = row_of[other]
                used += mark[row_of[other]] != i
                mark[row_of[other]] = i
        start[i + 1] = used
    return Graph(
        np.append(starts, kept.start[1:] + starts[rows]), np.append(found[:used], kept.index)
    )
