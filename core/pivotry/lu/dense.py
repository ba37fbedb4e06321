"""The end of an elimination that has filled in: left-looking dense LU with partial pivoting.

Each column in turn is solved with the L found so far. The top of the result is its column of U, the
largest of the rest is its pivot, and the rest over that pivot is its column of L. This is the
"gaxpy" form in Golub and Van Loan, "Matrix Computations", chapter 3.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.lu.elimination import Elimination
from cython.cimports.pivotry.lu.tolerances import cancellation, min_pivot
from cython.cimports.pivotry.memory import Arena

# The counted work of copying an entry in and out. The elimination takes size**3 / 3 multiply-adds,
# which in dense loops cost a fifth of a unit each.
ENTRY_WORK = cython.declare(cython.double, 4.0)
CUBE_PER_WORK = cython.declare(cython.double, 15.0)


class DenseFinish:
    """Call `gather`, then `take_column` for each of the `size` columns, then `finish`."""

    def __init__(self, elimination: Elimination) -> None:
        self.arena = Arena()
        self.elimination = elimination
        self.size = 0
        self.room = 0
        self.done = 0
        self.lower: cython.p_double = cython.NULL
        self.rows = elimination.pivot_rows
        self.columns = elimination.pivot_columns
        self.place = elimination.seen

    def take_column(self, k: cython.int) -> cython.int:
        """Pivot on the k-th column that `gather` listed, if it is independent of those before."""
        size: cython.Py_ssize_t = self.size
        start, end = self.elimination.active.columns.start, self.elimination.active.columns.end
        index, value = self.elimination.active.columns.index, self.elimination.active.columns.value
        column = self.columns[k]
        x = self.lower + self.done * size
        memset(x, 0, size * cython.sizeof(cython.double))
        for entry in range(start[column], end[column]):
            x[self.place[index[entry]]] = value[entry]
        self.apply_lower(x)
        return self.pivot(column, x)

    def gather(self) -> cython.int:
        """List the active rows, and the active columns from the shortest up."""
        size = self.elimination.active.remaining
        if size > self.room:
            self.lower = self.arena.resize_doubles(
                self.lower, cython.cast(cython.Py_ssize_t, size) * size
            )
            self.room = size
        self.size = size
        self.done = 0
        count = self.elimination.active.column_count
        rows = 0
        columns = 0
        for line in range(self.elimination.active.size):
            if self.elimination.ordering.rank[self.elimination.basis_row[line]] < 0:
                self.rows[rows] = line
                self.place[line] = rows
                rows += 1
            if not self.elimination.ordering.has_pivot[self.elimination.basis_column[line]]:
                k = columns
                while k > 0 and count[self.columns[k - 1]] > count[line]:
                    self.columns[k] = self.columns[k - 1]
                    k -= 1
                self.columns[k] = line
                columns += 1
        self.elimination.active.size = 0  # A search may have kept it, and its lists now go stale.
        return 0

    def apply_lower(self, x: cython.p_double) -> cython.void:
        """Forward substitution, four columns at a time so that x is loaded a quarter as often."""
        size: cython.Py_ssize_t = self.size
        blocked = self.done - self.done % 4
        for k in range(0, blocked, 4):
            a = self.lower + k * size
            b, c, d = a + size, a + 2 * size, a + 3 * size
            p = x[k]
            q = x[k + 1] - p * a[k + 1]
            r = x[k + 2] - p * a[k + 2] - q * b[k + 2]
            s = x[k + 3] - p * a[k + 3] - q * b[k + 3] - r * c[k + 3]
            x[k + 1], x[k + 2], x[k + 3] = q, r, s
            if p != 0.0 or q != 0.0 or r != 0.0 or s != 0.0:
                for i in range(k + 4, size):
                    x[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i])
        for k in range(blocked, self.done):
            a = self.lower + k * size
            p = x[k]
            for i in range(k + 1, size):
                x[i] -= p * a[i]

    def pivot(self, column: cython.int, x: cython.p_double) -> cython.int:
        size: cython.Py_ssize_t = self.size
        done = self.done
        best = done
        for i in range(done + 1, size):
            if fabs(x[i]) > fabs(x[best]):
                best = i
        pivot = x[best]
        if not fabs(pivot) >= min_pivot():
            return 0
        for k in range(done + 1):
            line = self.lower + k * size
            line[done], line[best] = line[best], line[done]
        self.rows[done], self.rows[best] = self.rows[best], self.rows[done]
        self.place[self.rows[done]] = done
        self.place[self.rows[best]] = best
        for i in range(done + 1, size):
            x[i] /= pivot

        self.elimination.upper.widen(column, done + 1)
        index, value = self.elimination.upper.index, self.elimination.upper.value
        tail: cython.int = self.elimination.upper.end[column]
        first = self.elimination.ordering.done - done
        for k in range(done):
            index[tail] = first + k
            value[tail] = x[k]
            tail += fabs(x[k]) > cancellation()
        self.elimination.upper.end[column] = tail
        self.done += 1
        return self.elimination.finish_column(self.rows[done], column, pivot)

    def finish(self) -> cython.int:
        """Write the columns of L, and count the work."""
        size: cython.Py_ssize_t = self.size
        first = self.elimination.ordering.done - self.done
        self.elimination.active.work += size * size * (ENTRY_WORK + size / CUBE_PER_WORK)
        for k in range(self.done):
            self.elimination.ordering.factors.lower_columns.reserve(size - k)
            index = self.elimination.ordering.factors.lower_columns.index
            value = self.elimination.ordering.factors.lower_columns.value
            tail: cython.Py_ssize_t = self.elimination.ordering.factors.lower_columns.used
            x = self.lower + k * size
            for i in range(k + 1, size):
                index[tail] = self.elimination.basis_row[self.rows[i]]
                value[tail] = x[i]
                tail += fabs(x[i]) > cancellation()
            self.elimination.ordering.factors.lower_columns.close(first + k, tail)
        return 0
