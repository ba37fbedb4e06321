"""The block triangular form of a basis: a maximum matching, and then strong components.

Duff, "On algorithms for obtaining a maximum transversal" (1981), and Tarjan, "Depth-first search
and linear graph algorithms" (1972). Both searches keep their own stacks.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.pivotry.exact.meter import Meter
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.memory import Arena


@cython.final
@cython.cclass
class Pattern:
    """Where some columns have their nonzeros. They may be too many, or too few."""

    arena: Arena
    columns: Lines
    height: cython.int
    owner: cython.p_int
    """The column that is matched with each row, or -1."""
    path: cython.p_int
    cursor: cython.p_int
    """For each depth of a search, its row, and the next entry of that row's column."""
    meter: Meter

    def __init__(self, columns: list[dict[int, Any]], height: cython.int, meter: Meter) -> None:
        self.arena, self.columns = Arena(), Lines(len(columns), False)
        self.height, self.meter = height, meter
        self.owner = self.arena.ints(height)
        self.path, self.cursor = self.arena.ints(height + 1), self.arena.ints(height + 1)
        self.columns.empty(len(columns))
        for j in range(len(columns)):
            self.columns.widen(j, len(columns[j]))
            for row in columns[j]:
                self.columns.append(j, row, 0.0)
        self._match(len(columns))

    def matching(self) -> list[int]:
        return [self.owner[i] for i in range(self.height)]

    @cython.cfunc
    def _match(self, width: cython.int) -> cython.int:
        visitor = self.arena.ints(self.height)
        for i in range(self.height):
            self.owner[i] = visitor[i] = -1
        steps: cython.longlong = 0
        for j in range(width):
            steps += 10 + self._augment(j, visitor)
            if steps > 100_000 or j == width - 1:
                self.meter.spend(0.01 * steps)
                steps = 0
        return 0

    @cython.cfunc
    def _augment(self, root: cython.int, visitor: cython.p_int) -> cython.longlong:
        """Find a row for one more column, moving others if need be. Returns the entries seen."""
        start, end, index = self.columns.start, self.columns.end, self.columns.index
        owner, path, cursor = self.owner, self.path, self.cursor
        depth: cython.int = 0
        steps: cython.longlong = 0
        cursor[0] = start[root]
        while depth >= 0:
            j = owner[path[depth]] if depth else root
            if cursor[depth] == start[j]:
                steps += end[j] - start[j]
                for entry in range(start[j], end[j]):
                    if owner[index[entry]] < 0:
                        path[depth + 1] = index[entry]
                        for k in range(depth, -1, -1):
                            owner[path[k + 1]] = owner[path[k]] if k else root
                        return steps
            if cursor[depth] == end[j]:
                depth -= 1
                continue
            i = index[cursor[depth]]
            cursor[depth] += 1
            if visitor[i] != root:
                visitor[i] = root
                depth += 1
                path[depth], cursor[depth] = i, start[owner[i]]
        return steps

    def blocks(self) -> list[list[int]]:
        """The rows of each block. A block's columns reach only its own rows and later blocks'.

        A row with no match is a block by itself.
        """
        start, end, index = self.columns.start, self.columns.end, self.columns.index
        owner, path, cursor = self.owner, self.path, self.cursor
        # The place on the stack, from 1, and the lowest place that can be reached from there.
        place, low = self.arena.ints(self.height), self.arena.ints(self.height)
        stack: list[int] = []
        found: list[list[int]] = []
        for root in range(self.height):
            depth: cython.int = -1 if place[root] else 0
            path[0] = root
            while depth >= 0:
                i = path[depth]
                j = owner[i]
                if not place[i]:
                    stack.append(i)
                    place[i] = low[i] = len(stack)
                    cursor[depth] = start[j] if j >= 0 else 0
                if j < 0 or cursor[depth] == end[j]:
                    depth -= 1
                    if low[i] == place[i]:
                        found.append(stack[place[i] - 1 :])
                        del stack[place[i] - 1 :]
                        for row in found[len(found) - 1]:
                            low[cython.cast(cython.int, row)] = self.height + 1
                elif place[index[cursor[depth]]]:
                    low[i] = min(low[i], low[index[cursor[depth]]])
                    cursor[depth] += 1
                else:
                    path[depth + 1] = index[cursor[depth]]
                    depth += 1
        found.reverse()
        return found
