"""A row of the simplex tableau, `rho A`, where `rho` is a row of the basis's inverse.

It is the sum of the matrix's rows at the nonzeros of `rho`, taken from a copy by rows, so that a
sparse `rho` costs little.

J. A. J. Hall and K. I. M. McKinnon, "Hyper-sparsity in the revised simplex method and how to
exploit it", Computational Optimization and Applications 32 (2005), 259-283.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.lu.bits import prefetch
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.simplex.state import State

# With more products than this per variable, it is cheaper to look for the nonzeros afterwards.
DENSE = cython.declare(cython.double, 0.4)
# Added to a sum that may cancel, so that zero still means "not listed yet".
NEARLY_ZERO = 1e-100


class PivotRow:
    """The row is formed only for the variables that can enter: those that are nonbasic, and not
    fixed or asleep. The others' reduced costs are not kept up between rebuilds.
    """

    def __init__(self, state: State) -> None:
        self.arena = Arena()
        self.state = state
        self.start: cython.p_int = cython.NULL
        self.split = self.arena.ints(state.rows)
        self.row_index: cython.p_int = cython.NULL
        self.row_value: cython.p_double = cython.NULL
        self.asleep: cython.p_schar = cython.NULL
        self.arranged = False
        self.dense = False
        self.count = 0
        self.index = self.arena.ints(state.variables + 1)
        self.value = self.arena.doubles(state.variables + 1)
        self.work = 0.0

    def forget(self) -> cython.void:
        """The variables that can enter have changed, other than by an `exchange`."""
        self.arranged = False

    def arrange(self) -> cython.int:
        """Lay the rows out for the current basis and bounds, unless they are."""
        if self.arranged:
            return 0
        start, end = self.state.problem.matrix.start, self.state.problem.matrix.end
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        rows = self.state.rows
        self.clear()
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
            can_enter &= self.asleep == cython.NULL or not self.asleep[j]
            cursor, step = front if can_enter else back, 1 if can_enter else -1
            for entry in range(start[j], end[j]):
                target = cursor[index[entry]]
                cursor[index[entry]] = target + step
                self.row_index[target] = j
                self.row_value[target] = value[entry]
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
        index, value, ranks, multipliers = self.index, self.value, rho.index, rho.value
        self.clear()
        products = 0
        for k in range(rho.count):
            i = row_at[ranks[k]]
            products += split[i] - start[i]
            prefetch(row_index + start[i])
            prefetch(row_value + start[i])
        self.work += products
        self.dense = products > DENSE * self.state.variables
        if self.dense:
            for k in range(rho.count):
                i = row_at[ranks[k]]
                multiplier = multipliers[ranks[k]]
                for entry in range(start[i], split[i]):
                    value[row_index[entry]] += multiplier * row_value[entry]
            return
        count: cython.Py_ssize_t = 0
        nearly_zero = NEARLY_ZERO
        for k in range(rho.count):
            i = row_at[ranks[k]]
            multiplier = multipliers[ranks[k]]
            for entry in range(start[i], split[i]):
                j = row_index[entry]
                before = value[j]
                index[count] = j
                count += fabs(before) <= 0.0
                value[j] = before + multiplier * row_value[entry] + nearly_zero
        self.count = count

    def list_nonzeros(self) -> cython.void:
        """Make `index` valid."""
        if self.dense:
            index, value = self.index, self.value
            count: cython.Py_ssize_t = 0
            for j in range(self.state.variables):
                index[count] = j
                count += value[j] != 0.0
            self.count = count
            self.dense = False

    def clear(self) -> cython.void:
        if self.dense:
            memset(self.value, 0, self.state.variables * cython.sizeof(cython.double))
        index, value = self.index, self.value
        for k in range(self.count):
            value[index[k]] = 0.0
        self.count = 0
        self.dense = False

    def subtract_from_reduced(self, step: cython.double) -> cython.void:
        """This spends the row: its values are zero afterwards, though `index` is left as it was."""
        index, value, reduced = self.index, self.value, self.state.reduced
        if self.dense:
            for j in range(self.state.variables):
                reduced[j] -= step * value[j]
                value[j] = 0.0
        for k in range(self.count):
            reduced[index[k]] -= step * value[index[k]]
            value[index[k]] = 0.0
        self.count = 0
        self.dense = False

    def entry(self, rho: SparseVector, variable: cython.int) -> cython.double:
        """One entry of the row, straight from the variable's column."""
        index, value = self.state.problem.matrix.index, self.state.problem.matrix.value
        total = 0.0
        for k in range(
            self.state.problem.matrix.start[variable], self.state.problem.matrix.end[variable]
        ):
            total += value[k] * rho.value[self.state.lu.rank[index[k]]]
        return total
