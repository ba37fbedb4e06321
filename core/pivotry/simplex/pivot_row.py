"""A row of the simplex tableau, formed from a copy of the matrix by rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from pivotry.lu.tolerances import cancellation
    from pivotry.lu.vector import SparseVector
    from pivotry.memory import Arena
    from pivotry.model.codes import BASIC
    from pivotry.simplex.state import State
else:
    from cython.cimports.pivotry.lu.tolerances import cancellation
    from cython.cimports.pivotry.model.codes import BASIC

# With more products than this per variable, it is cheaper to look for the nonzeros afterwards.
DENSE = cython.declare(cython.double, 1.0)
# Added to a sum that may cancel, so that zero still means "not listed yet".
NEARLY_ZERO = cython.declare(cython.double, 1e-100)


class PivotRow:
    """`index[:count]` and `value[:count]` are its nonzeros for the variables that can enter.

    Those are the nonbasic ones that are not fixed. In each row of the copy their entries come
    first, up to `split`. The reduced costs of fixed variables are not kept up between rebuilds.
    """

    def __init__(self, state: State) -> None:
        self.arena = Arena()
        self.state = state
        self.start: cython.p_int = cython.NULL
        self.split = self.arena.ints(state.rows)
        self.row_index: cython.p_int = cython.NULL
        self.row_value: cython.p_double = cython.NULL
        self.arranged = False
        self.sums = self.arena.doubles(state.variables)
        self.count = 0
        self.index = self.arena.ints(state.variables + 1)
        self.value = self.arena.doubles(state.variables + 1)
        self.work = 0.0

    def arrange(self) -> cython.int:
        """Lay the rows out for the current basis and bounds."""
        start, end = self.state.problem.matrix.start, self.state.problem.matrix.end
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        rows = self.state.rows
        if self.start == cython.NULL:
            self.row_index = self.arena.ints(self.state.problem.matrix.used)
            self.row_value = self.arena.doubles(self.state.problem.matrix.used)
            self.start = self.arena.ints(rows + 1)
            for entry in range(self.state.problem.matrix.used):
                self.start[index[entry] + 1] += 1
            for i in range(rows):
                self.start[i + 1] += self.start[i]
        front, back = self.split, self.index
        for i in range(rows):
            front[i] = self.start[i]
            back[i] = self.start[i + 1] - 1
        for j in range(self.state.variables):
            movable: cython.bint = self.state.problem.lower[j] < self.state.problem.upper[j]
            can_enter: cython.bint = movable and self.state.status[j] != BASIC
            cursor, step = front if can_enter else back, 1 if can_enter else -1
            for entry in range(start[j], end[j]):
                target = cursor[index[entry]]
                cursor[index[entry]] = target + step
                self.row_index[target] = j
                self.row_value[target] = value[entry]
        self.count = 0
        self.arranged = True
        return 0

    def exchange(self, entering: cython.int, leaving: cython.int) -> cython.void:
        start, end = self.state.problem.matrix.start, self.state.problem.matrix.end
        index = self.state.problem.matrix.index
        row_index, row_value, split = self.row_index, self.row_value, self.split
        for entry in range(start[entering], end[entering]):
            i = index[entry]
            split[i] -= 1
            edge = split[i]
            k = edge
            while row_index[k] != entering:
                k -= 1
            row_index[k], row_index[edge] = row_index[edge], entering
            row_value[k], row_value[edge] = row_value[edge], row_value[k]
        if self.state.problem.lower[leaving] < self.state.problem.upper[leaving]:
            for entry in range(start[leaving], end[leaving]):
                i = index[entry]
                edge = split[i]
                split[i] += 1
                k = edge
                while row_index[k] != leaving:
                    k += 1
                row_index[k], row_index[edge] = row_index[edge], leaving
                row_value[k], row_value[edge] = row_value[edge], row_value[k]

    def compute(self, rho: SparseVector) -> cython.void:
        """Multiply the result of a `btran` by the matrix."""
        start, split = self.start, self.split
        row_index, row_value, row_at = self.row_index, self.row_value, self.state.lu.row_at
        sums, index, value, variables = self.sums, self.index, self.value, self.state.variables
        products = 0
        for k in range(rho.count):
            i = row_at[rho.index[k]]
            products += split[i] - start[i]
        self.work += products
        count: cython.int = 0
        if products > DENSE * variables:
            for k in range(rho.count):
                i = row_at[rho.index[k]]
                multiplier = rho.value[rho.index[k]]
                for entry in range(start[i], split[i]):
                    sums[row_index[entry]] += multiplier * row_value[entry]
            for j in range(variables):
                index[count] = j
                value[count] = sums[j]
                count += fabs(sums[j]) > cancellation()
            memset(sums, 0, variables * cython.sizeof(cython.double))
        else:
            touched: cython.int = 0
            for k in range(rho.count):
                i = row_at[rho.index[k]]
                multiplier = rho.value[rho.index[k]]
                for entry in range(start[i], split[i]):
                    j = row_index[entry]
                    before = sums[j]
                    index[touched] = j
                    touched += fabs(before) <= 0.0
                    sums[j] = before + multiplier * row_value[entry] + NEARLY_ZERO
            for k in range(touched):
                j = index[k]
                index[count] = j
                value[count] = sums[j]
                count += fabs(sums[j]) > cancellation()
                sums[j] = 0.0
        self.count = count

    def subtract_from_reduced(self, step: cython.double) -> cython.void:
        index, value, reduced = self.index, self.value, self.state.reduced
        for k in range(self.count):
            reduced[index[k]] -= step * value[k]

    def entry(self, rho: SparseVector, variable: cython.int) -> cython.double:
        """One entry of the row, straight from the variable's column."""
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        total = 0.0
        for k in range(
            self.state.problem.matrix.start[variable], self.state.problem.matrix.end[variable]
        ):
            total += value[k] * rho.value[self.state.lu.rank[index[k]]]
        return total
