"""Sparse Gaussian elimination in rationals."""

import heapq

from gmpy2 import mpq

from pivotry.exact.meter import Meter
from pivotry.exact.vectors import ONE, ZERO, Line, Scaled, less_product, subtract


class RationalLU:
    """The factors of a square matrix. Solves need a pivot in each row."""

    def __init__(self, columns: list[Line], meter: Meter) -> None:
        self.meter = meter
        self.pivots: list[tuple[int, int]] = []
        """The row and the column of each pivot."""
        self.steps: list[tuple[int, int, mpq, Line, Line]] = []
        """Those again, the pivot, its column of L, and the rest of its row of U."""
        columns = [column.copy() for column in columns]
        rows: list[set[int]] = [set() for _ in columns]
        for j, column in enumerate(columns):
            for i in column:
                rows[i].add(j)
        # Any nonzero is a stable pivot, so take the shortest row's shortest column.
        queue = sorted((len(row), i) for i, row in enumerate(rows))
        while queue:
            count, i = heapq.heappop(queue)
            if count and count == len(rows[i]):
                j = min(rows[i], key=lambda j: (len(columns[j]), j))
                for changed in self._eliminate(columns, rows, i, j):
                    heapq.heappush(queue, (len(rows[changed]), changed))

    def _eliminate(self, columns: list[Line], rows: list[set[int]], i: int, j: int) -> Line:
        pivot = columns[j].pop(i)
        self.meter.operate(len(columns[j]) + 10, pivot)
        lower = {r: entry / pivot for r, entry in columns[j].items()}
        upper = {c: columns[c].pop(i) for c in sorted(rows[i]) if c != j}
        rows[i].clear()
        for r in lower:
            rows[r].remove(j)
        for c, factor in upper.items():
            column = columns[c]
            self.meter.operate(2 * len(lower), factor)
            for r, multiplier in lower.items():
                if entry := column.get(r, ZERO) - multiplier * factor:
                    column[r] = entry
                    rows[r].add(c)
                else:
                    del column[r]
                    rows[r].remove(c)
        self.pivots.append((i, j))
        self.steps.append((i, j, pivot, lower, upper))
        return lower

    def solve(self, rhs: list[mpq]) -> Scaled:
        """`rhs` is overwritten, here and in the transposed solve."""
        x = [ZERO] * len(rhs)
        for i, _, _, lower, _ in self.steps:
            subtract(rhs, lower, rhs[i], self.meter)
        for i, j, pivot, _, upper in reversed(self.steps):
            x[j] = less_product(rhs[i], upper, x, self.meter) / pivot
        return Scaled(x, ONE)

    def solve_transposed(self, rhs: list[mpq]) -> Scaled:
        y = [ZERO] * len(rhs)
        for i, j, pivot, _, upper in self.steps:
            y[i] = rhs[j] / pivot
            subtract(rhs, upper, y[i], self.meter)
        for i, _, _, lower, _ in reversed(self.steps):
            y[i] = less_product(y[i], lower, y, self.meter)
        return Scaled(y, ONE)
