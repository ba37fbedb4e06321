"""A left-looking supernodal L D L' factorization of a quasi-definite matrix.

The matrix is `diag(diagonal) + cliques @ diag(weights) @ cliques.T + edges + edges.T`. Its rows
fall into a positive and a negative definite block, so that any order has a factorization with
diagonal D. It is assembled panel by panel, straight into the factor.

E. G. Ng and B. W. Peyton, "Block sparse Cholesky algorithms on advanced uniprocessor computers",
SIAM Journal on Scientific Computing 14 (1993), 1034-1056.
R. J. Vanderbei, "Symmetric quasidefinite matrices", SIAM Journal on Optimization 5 (1995), 100-113.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.memory import Arena, doubles_of, ints_of
from cython.cimports.pivotry_plugins.starts.interior_point.dense import (
    backward,
    factorize_panel,
    forward,
    subtract_update,
)

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Floats, Poll
    from pivotry_plugins.starts.interior_point.sparse import Sparse
    from pivotry_plugins.starts.interior_point.supernodes import Panels

# Below these many multiplications, plain loops beat a call to BLAS in an update and in a solve.
SMALL_UPDATE = cython.declare(cython.int, 200)
SMALL_SOLVE = cython.declare(cython.int, 200)
MULTIPLICATIONS_BETWEEN_POLLS = cython.declare(cython.double, 5e7)


@cython.final
@cython.cclass
class Factor:
    """Everything is numbered in the order of elimination. `cliques` has sorted columns, and `edges`
    is strictly lower triangular.
    """

    arena: Arena
    held: Any  # The arrays that the pointers below lead into.
    size: cython.int
    panels: cython.int
    first: cython.p_int  # By panel, and one more: its first column.
    height: cython.p_int  # By panel: its number of rows.
    top: cython.p_int  # By panel: where they begin in `rows`.
    rows: cython.p_int
    offset: cython.p_longlong  # By panel: where its values begin.
    values: cython.p_double  # Of L, each panel by columns.
    pivot: cython.p_double  # By column: D.
    terms: cython.p_double  # By row: the sum of the magnitudes of its diagonal entry's terms.
    owner: cython.p_int  # By column: its panel.
    place: cython.p_int  # By row: where it is in the panel at hand.
    waiting: cython.p_int  # By panel: the first of those that update it next, or -1.
    queue: cython.p_int  # By panel: the next that waits for the same panel, or -1.
    reached: cython.p_int  # By panel: how many of its rows have had their updates.
    relative: cython.p_int  # By row of an update: where it is in the panel at hand.
    update: cython.p_double  # Room for one panel.
    scratch: cython.p_double  # Room for one square of a panel's width.
    multiplications: cython.double  # Since the last poll.
    replaced = cython.declare(cython.int, visibility="readonly")  # Pivots, in the last run.

    def __init__(self, panels: Panels, cliques: Sparse, edges: Sparse) -> None:
        widths = np.diff(panels.first)
        areas = widths * panels.heights.astype(np.int64)
        owners = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
        values = np.empty(areas.sum())
        self.held = panels, owners, values, _Assembler(cliques, edges)
        self.size, self.panels = len(owners), len(widths)
        self.first, self.height = ints_of(panels.first), ints_of(panels.heights)
        self.top, self.rows = ints_of(panels.top), ints_of(panels.rows)
        self.owner, self.values = ints_of(owners), doubles_of(values)
        arena = self.arena = Arena()
        self.offset = cython.cast(cython.p_longlong, arena.doubles(self.panels + 1))
        for s in range(self.panels):
            self.offset[s + 1] = self.offset[s] + self.width(s) * self.height[s]
        self.pivot, self.terms = arena.doubles(self.size), arena.doubles(self.size)
        self.place, self.relative = arena.ints(self.size), arena.ints(self.size)
        self.waiting, self.queue = arena.ints(self.panels), arena.ints(self.panels)
        self.reached = arena.ints(self.panels)
        self.update = arena.doubles(areas.max(initial=0))
        self.scratch = arena.doubles(widths.max(initial=0) ** 2)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def width(self, s: cython.int) -> cython.int:
        return self.first[s + 1] - self.first[s]

    def factorize(self, diagonal: Floats, weights: Floats, poll: Poll) -> None:
        """`diagonal` has no zero, and its signs tell the two blocks apart."""
        assembler: _Assembler = self.held[3]
        assembler.begin(diagonal, weights)
        memset(self.terms, 0, self.size * cython.sizeof(cython.double))
        memcpy(self.pivot, doubles_of(diagonal), self.size * cython.sizeof(cython.double))
        memset(self.waiting, -1, self.panels * cython.sizeof(cython.int))
        self.replaced = 0
        s: cython.int = 0
        while s < self.panels:
            poll()
            self.multiplications = 0.0
            with cython.nogil:
                while s < self.panels and self.multiplications < MULTIPLICATIONS_BETWEEN_POLLS:
                    self.eliminate(s, assembler)
                    s += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def eliminate(self, s: cython.int, assembler: _Assembler) -> cython.void:
        first, width, height = self.first[s], self.width(s), self.height[s]
        panel, rows = self.values + self.offset[s], self.rows + self.top[s]
        for i in range(height):
            self.place[rows[i]] = i
        memset(panel, 0, width * height * cython.sizeof(cython.double))
        for j in range(width):
            assembler.add_column(first + j, panel + j * height, self.place)
            self.terms[first + j] += fabs(panel[j * height + j])
        source = self.waiting[s]
        while source >= 0:
            following = self.queue[source]
            self.apply(source, s)
            source = following
        pivot, terms = self.pivot + first, self.update
        for i in range(height):
            terms[i] = self.terms[rows[i]]
        self.replaced += factorize_panel(panel, height, height, width, pivot, terms, self.scratch)
        for i in range(width, height):
            self.terms[rows[i]] = terms[i]
        self.wait(s, width)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def wait(self, source: cython.int, reached: cython.int) -> cython.void:
        """Queue a finished panel for the one that owns its next row."""
        if reached < self.height[source]:
            target = self.owner[self.rows[self.top[source] + reached]]
            self.reached[source] = reached
            self.queue[source], self.waiting[target] = self.waiting[target], source

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def apply(self, source: cython.int, s: cython.int) -> cython.void:
        """Subtract a finished panel's update from the panel at hand."""
        reached, stride, depth = self.reached[source], self.height[source], self.width(source)
        rows, count = self.rows + self.top[source] + reached, stride - reached
        factor, pivot = self.values + self.offset[source] + reached, self.pivot + self.first[source]
        panel, height, relative = self.values + self.offset[s], self.height[s], self.relative
        for i in range(count):
            relative[i] = self.place[rows[i]]
        columns: cython.int = 1
        while columns < count and rows[columns] < self.first[s + 1]:
            columns += 1
        multiplications = cython.cast(cython.double, count) * columns * depth
        self.multiplications += multiplications
        if depth == 1 or multiplications < SMALL_UPDATE:
            for j in range(columns):
                target = panel + relative[j] * height
                for k in range(depth):
                    column = factor + k * stride
                    by = column[j] * pivot[k]
                    for i in range(j, count):
                        target[relative[i]] -= by * column[i]
        elif relative[count - 1] - relative[0] == count - 1:
            target = panel + relative[0] * height + relative[0]
            subtract_update(
                target, height, 1.0, factor, stride, pivot, count, columns, depth, self.scratch
            )
        else:
            subtract_update(
                self.update, count, 0.0, factor, stride, pivot, count, columns, depth, self.scratch
            )
            for j in range(columns):
                target, column = panel + relative[j] * height, self.update + j * count
                for i in range(j, count):
                    target[relative[i]] += column[i]
        self.wait(source, reached + columns)

    def solve(self, vector: Floats) -> None:
        """Overwrite a right-hand side with the solution."""
        x = doubles_of(vector)
        with cython.nogil:
            for s in range(self.panels):
                self.solve_forward(s, x)
            for j in range(self.size):
                x[j] /= self.pivot[j]
            for s in range(self.panels - 1, -1, -1):
                self.solve_backward(s, x)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def solve_forward(self, s: cython.int, x: cython.p_double) -> cython.void:
        first, width, height = self.first[s], self.width(s), self.height[s]
        panel, rows = self.values + self.offset[s], self.rows + self.top[s]
        if width == 1 or width * height < SMALL_SOLVE:
            for j in range(width):
                column, by = panel + j * height, x[first + j]
                for i in range(j + 1, height):
                    x[rows[i]] -= by * column[i]
            return
        packed = self.update
        memcpy(packed, x + first, width * cython.sizeof(cython.double))
        forward(panel, height, width, packed)
        memcpy(x + first, packed, width * cython.sizeof(cython.double))
        for i in range(width, height):
            x[rows[i]] += packed[i]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def solve_backward(self, s: cython.int, x: cython.p_double) -> cython.void:
        first, width, height = self.first[s], self.width(s), self.height[s]
        panel, rows = self.values + self.offset[s], self.rows + self.top[s]
        if width == 1 or width * height < SMALL_SOLVE:
            for j in range(width - 1, -1, -1):
                column, total = panel + j * height, x[first + j]
                for i in range(height - 1, j, -1):
                    total -= column[i] * x[rows[i]]
                x[first + j] = total
            return
        packed = self.update
        for i in range(height):
            packed[i] = x[rows[i]]
        backward(panel, height, width, packed)
        memcpy(x + first, packed, width * cython.sizeof(cython.double))


@cython.final
@cython.cclass
class _Assembler:
    """Gives the columns of the matrix's lower triangle, from first to last."""

    held: Any  # The arrays that the pointers below lead into.
    current: Any  # Likewise, for one factorization.
    diagonal: cython.p_double
    weight: cython.p_double  # By clique.
    cursor: cython.p_int  # By clique: its first entry whose column is yet to come.
    clique_start: cython.p_int
    clique_index: cython.p_int
    clique_value: cython.p_double
    member_start: cython.p_int  # By column: where the cliques that it is in begin in `member_of`.
    member_of: cython.p_int
    edge_start: cython.p_int
    edge_index: cython.p_int
    edge_value: cython.p_double

    def __init__(self, cliques: Sparse, edges: Sparse) -> None:
        members = cliques.transposed()
        self.held = cliques, edges, members.start, members.index
        self.clique_start, self.clique_index = ints_of(cliques.start), ints_of(cliques.index)
        self.member_start, self.member_of = ints_of(members.start), ints_of(members.index)
        self.edge_start, self.edge_index = ints_of(edges.start), ints_of(edges.index)
        self.clique_value, self.edge_value = doubles_of(cliques.value), doubles_of(edges.value)

    def begin(self, diagonal: Floats, weights: Floats) -> None:
        cursors = self.held[0].start.copy()
        self.current = diagonal, weights, cursors
        self.diagonal, self.weight = doubles_of(diagonal), doubles_of(weights)
        self.cursor = ints_of(cursors)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_column(
        self, j: cython.int, column: cython.p_double, place: cython.p_int
    ) -> cython.void:
        index, value = self.clique_index, self.clique_value
        column[place[j]] = self.diagonal[j]
        for entry in range(self.edge_start[j], self.edge_start[j + 1]):
            column[place[self.edge_index[entry]]] = self.edge_value[entry]
        for member in range(self.member_start[j], self.member_start[j + 1]):
            clique = self.member_of[member]
            own = self.cursor[clique]
            self.cursor[clique] = own + 1
            by = self.weight[clique] * value[own]
            for entry in range(own, self.clique_start[clique + 1]):
                column[place[index[entry]]] += by * value[entry]
