"""What presolve leaves: a problem to solve, and the way back from its vertices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import (
    Arena,
    doubles_of,
    flags_of,
    ints_of,
    new_doubles,
    new_ints,
)
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.presolve.records import Line, Solution, is_finite
from cython.cimports.pivotry.presolve.workspace import Workspace

from pivotry.model.matrix import ColumnMatrix
from pivotry.model.problem import Problem, Vertex

if TYPE_CHECKING:
    from pivotry.presolve.dualization import Dual


class Reduction:
    """A `problem` to solve in place of the original, and the way back.

    It is the reduced `primal`, or else that of its `dual`, whose objective has the other sign.
    """

    dual: Dual | None
    of_dual: Reduction | None
    counts: dict[str, int]
    new_bounds: cython.int

    def extract(self, work: Workspace) -> cython.bint:
        """Take the stack and copy out the problem. Says whether all its numbers are sound."""
        self.arena = Arena()
        self.stack = work.stack
        self.row_count, self.column_count = work.row_count, work.column_count
        self.kept_rows = self.arena.ints(work.row_count)
        self.kept_columns = self.arena.ints(work.column_count)
        m = _list_kept(work.rows, work.row_count, self.kept_rows)
        n = _list_kept(work.columns, work.column_count, self.kept_columns)
        # The rows alone give sorted columns, so the peak memory need not hold a third copy.
        work.arena.release(work.column_entries)

        starts = new_ints(n + 1)
        indices, values = new_ints(work.nonzeros), new_doubles(work.nonzeros)
        vectors = new_doubles(n), new_doubles(m), new_doubles(m), new_doubles(n), new_doubles(n)
        start, index, value = ints_of(starts), ints_of(indices), doubles_of(values)
        costs = doubles_of(vectors[0])
        row_lower, row_upper = doubles_of(vectors[1]), doubles_of(vectors[2])
        lower, upper = doubles_of(vectors[3]), doubles_of(vectors[4])
        position = work.arena.ints(work.column_count)
        finite: cython.bint = is_finite(work.constant)
        with cython.nogil:
            start[0] = 0
            for k in range(n):
                j = self.kept_columns[k]
                position[j] = start[k]
                start[k + 1] = start[k] + work.columns[j].size
                lower[k], upper[k] = work.columns[j].lower, work.columns[j].upper
                costs[k] = work.columns[j].cost
                finite &= is_finite(costs[k])
            for k in range(m):
                row = work.rows + self.kept_rows[k]
                row_lower[k], row_upper[k] = row.lower, row.upper
                for entry in row.entries[: row.size]:
                    index[position[entry.index]], value[position[entry.index]] = k, entry.value
                    position[entry.index] += 1
                    finite &= is_finite(entry.value)
        matrix = ColumnMatrix((m, n), starts, indices, values)
        self.primal = Problem(matrix, *vectors, work.constant)
        return finite and has_sound_bounds(work)

    @property
    def problem(self) -> Problem:
        if self.of_dual is not None:
            return self.of_dual.primal
        return self.primal if self.dual is None else self.dual.problem

    def postsolve(self, vertex: Vertex) -> Vertex:
        """The vertex of the original problem, which is optimal if the given one is."""
        shapes = (
            (len(vertex.duals), len(vertex.x)),
            (len(vertex.row_status), len(vertex.column_status)),
        )
        if shapes != (self.problem.matrix.shape,) * 2:
            raise ValueError("the vertex does not have the shape of the reduced problem")
        if self.of_dual is not None:
            vertex = self.of_dual.restore(vertex)
        return self.restore(vertex if self.dual is None else self.dual.postsolve(vertex))

    def restore(self, vertex: Vertex) -> Vertex:
        problem = self.primal
        m: cython.int = problem.matrix.shape[0]
        n: cython.int = problem.matrix.shape[1]
        restored = Vertex(
            np.zeros(self.column_count),
            np.zeros(self.row_count),
            np.zeros(self.column_count, np.int8),
            np.zeros(self.row_count, np.int8),
        )
        reduced_costs = np.zeros(self.column_count)
        given, solution = _solution_of(vertex), _solution_of(restored)
        solution.reduced_costs = doubles_of(reduced_costs)
        start, index = ints_of(problem.matrix.start), ints_of(problem.matrix.index)
        value, costs = doubles_of(problem.matrix.value), doubles_of(problem.costs)
        with cython.nogil:
            for k in range(m):
                solution.duals[self.kept_rows[k]] = given.duals[k]
                solution.row_status[self.kept_rows[k]] = given.row_status[k]
            for k in range(n):
                j = self.kept_columns[k]
                solution.x[j] = given.x[k]
                solution.column_status[j] = given.column_status[k]
                if given.column_status[k] != BASIC:
                    reduced_cost = costs[k]
                    for place in range(start[k], start[k + 1]):
                        reduced_cost -= value[place] * given.duals[index[place]]
                    solution.reduced_costs[j] = reduced_cost
            self.stack.unwind(cython.address(solution))
        return restored


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _list_kept(lines: cython.pointer[Line], count: cython.int, kept: cython.p_int) -> cython.int:
    size: cython.int = 0
    for k in range(count):
        if not lines[k].removed:
            kept[size] = k
            size += 1
    return size


@cython.cfunc
def _solution_of(vertex: Vertex) -> Solution:
    solution = cython.declare(Solution)
    solution.x = doubles_of(vertex.x)
    solution.duals = doubles_of(vertex.duals)
    solution.column_status = flags_of(vertex.column_status)
    solution.row_status = flags_of(vertex.row_status)
    return solution


def has_sound_bounds(work: Workspace) -> cython.bint:
    for k in range(work.row_count + work.column_count):
        line = work.rows + k  # The columns follow the rows.
        if not (line.lower <= line.upper and line.lower < INFINITY and line.upper > -INFINITY):
            return False
    return True
