"""The order in which the reductions run, and the way from a `Problem` to a smaller one and back.

Most are described by Andersen and Andersen, "Presolving in linear programming" (1995).
"""

from __future__ import annotations

from collections.abc import Callable, Collection

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import Arena, doubles_of, flags_of, ints_of
from cython.cimports.pivotry.model.codes import BASIC
from cython.cimports.pivotry.presolve.columns import reduce_column
from cython.cimports.pivotry.presolve.dependent import remove_dependent_equations
from cython.cimports.pivotry.presolve.dominated import remove_dominated_columns
from cython.cimports.pivotry.presolve.doubletons import remove_doubleton_equation
from cython.cimports.pivotry.presolve.parallel import remove_parallel_columns, remove_parallel_rows
from cython.cimports.pivotry.presolve.records import (
    DEPENDENT_EQUATIONS,
    DOMINATED_COLUMNS,
    DOUBLETON_EQUATIONS,
    DUAL_FIXING,
    EMPTY_ROWS,
    FIRST_PASS,
    FIXED_COLUMNS,
    FORCING_COLUMNS,
    FORCING_ROWS,
    FREE_SINGLETONS,
    IMPLIED_ROWS,
    LAST_PASS,
    PARALLEL_COLUMNS,
    PARALLEL_ROWS,
    REDUNDANT_ROWS,
    SINGLETON_ROWS,
    SLACK_COLUMNS,
    SUBSTITUTION,
    Line,
    Solution,
    is_equation,
    is_finite,
    pop,
    push,
)
from cython.cimports.pivotry.presolve.rows import (
    reduce_by_activity,
    reduce_short_row,
    remove_implied_rows,
)
from cython.cimports.pivotry.presolve.slacks import remove_slack_columns
from cython.cimports.pivotry.presolve.stack import Stack
from cython.cimports.pivotry.presolve.substitution import (
    substitute_free_columns,
    substitute_if_free,
)
from cython.cimports.pivotry.presolve.units import measure_units
from cython.cimports.pivotry.presolve.workspace import Workspace

from pivotry.model.matrix import ColumnMatrix
from pivotry.model.problem import Problem, Vertex

_RULES: dict[str, int] = {
    "empty rows": EMPTY_ROWS,
    "singleton rows": SINGLETON_ROWS,
    "redundant rows": REDUNDANT_ROWS,
    "forcing rows": FORCING_ROWS,
    "implied rows": IMPLIED_ROWS,
    "fixed columns": FIXED_COLUMNS,
    "dual fixing": DUAL_FIXING,
    "forcing columns": FORCING_COLUMNS,
    "dominated columns": DOMINATED_COLUMNS,
    "free singletons": FREE_SINGLETONS,
    "slack columns": SLACK_COLUMNS,
    "doubleton equations": DOUBLETON_EQUATIONS,
    "substitution": SUBSTITUTION,
    "parallel rows": PARALLEL_ROWS,
    "parallel columns": PARALLEL_COLUMNS,
    "dependent equations": DEPENDENT_EQUATIONS,
}
ALL = tuple(_RULES)

# Shares of the lines. A pass over the whole matrix has paid if it removed the first. It runs
# again once the second is gone, or the third if it did not pay.
PAYING = cython.declare(cython.double, 0.002)
PROGRESS = cython.declare(cython.double, 0.02)
FRESH_START = cython.declare(cython.double, 0.2)
# Presolve ends after visiting this many entries for each nonzero and line, whatever is left to do.
EFFORT_PER_ITEM = cython.declare(cython.int, 200)


def presolve(
    problem: Problem,
    rules: Collection[str] = ALL,
    should_stop: Callable[[], bool] | None = None,
) -> Reduction | None:
    """A smaller problem with the same optimum, made by the named rules.

    None means that there is nothing to remove, or that the problem looks infeasible or unbounded.
    Once `should_stop` is true, the reductions made so far are returned.
    """
    mask = -1 if rules is ALL else sum({1 << _RULES[name] for name in rules})
    work: Workspace = Workspace(mask, should_stop)
    _load(work, problem)
    with cython.nogil:
        _reduce(work)
    if work.allows(DEPENDENT_EQUATIONS) and not work.halted:
        _remove_dependent_equations(work)
    if work.hopeless or work.lines_left == work.row_count + work.column_count:
        return None
    reduction: Reduction = Reduction.__new__(Reduction)
    return reduction if reduction.extract(work) else None


@cython.cfunc
def _load(work: Workspace, problem: Problem) -> cython.int:
    matrix = problem.matrix
    m: cython.int = matrix.shape[0]
    n: cython.int = matrix.shape[1]
    start, index, value = (ints_of(matrix.start), ints_of(matrix.index), doubles_of(matrix.value))
    row_lower, row_upper = doubles_of(problem.row_lower), doubles_of(problem.row_upper)
    lower, upper = doubles_of(problem.column_lower), doubles_of(problem.column_upper)
    costs = doubles_of(problem.costs)
    work.constant = problem.constant
    with cython.nogil:
        work.allocate(m, n)
        work.load_matrix(start, index, value)
        for i in range(m):
            work.rows[i].lower, work.rows[i].upper = row_lower[i], row_upper[i]
            work.touch_row(i)
        for j in range(n):
            work.columns[j].lower, work.columns[j].upper = lower[j], upper[j]
            work.columns[j].cost = costs[j]
            work.touch_column(j)
        measure_units(work)
        work.effort_limit = EFFORT_PER_ITEM * (work.nonzeros + m + n)
        if not _has_sound_bounds(work):
            work.give_up()
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _has_sound_bounds(work: Workspace) -> cython.bint:
    for k in range(work.row_count + work.column_count):
        line = work.rows + k  # The columns follow the rows.
        if not (line.lower <= line.upper and line.lower < INFINITY and line.upper > -INFINITY):
            return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _reduce(work: Workspace) -> cython.int:
    _settle(work)
    _repeat_passes(work)
    # Slacks go last, as they use up the equations that substitution needs.
    lines = work.lines_left
    _run(work, SLACK_COLUMNS)
    if work.lines_left < (1 - PROGRESS) * lines:
        _repeat_passes(work)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _repeat_passes(work: Workspace) -> cython.int:
    """Run each pass again whenever the problem has shrunk enough, sooner if it paid last time."""
    due_below = work.arena.doubles(LAST_PASS + 1)
    for rule in range(FIRST_PASS, LAST_PASS + 1):
        due_below[rule] = INFINITY
    busy: cython.bint = True
    while busy:
        busy = False
        for rule in range(FIRST_PASS, LAST_PASS + 1):
            lines = work.lines_left
            if lines < due_below[rule]:
                _run(work, rule)
                paid: cython.bint = work.lines_left < (1 - PAYING) * lines
                due_below[rule] = (1 - (PROGRESS if paid else FRESH_START)) * lines
                busy = True
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _run(work: Workspace, rule: cython.int) -> cython.int:
    """One pass over the whole matrix, and what follows from it."""
    if work.allows(rule) and work.proceeds():
        if rule == DOMINATED_COLUMNS:
            remove_dominated_columns(work)
        elif rule == SUBSTITUTION:
            substitute_free_columns(work)
        elif rule == IMPLIED_ROWS:
            remove_implied_rows(work)
        elif rule == PARALLEL_ROWS:
            remove_parallel_rows(work)
        elif rule == PARALLEL_COLUMNS:
            remove_parallel_columns(work)
        else:
            remove_slack_columns(work)
        _settle(work)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _settle(work: Workspace) -> cython.int:
    """Apply the rules that read a single line to all that changed, until the queues are empty."""
    rows, columns = (
        cython.address(work.changed_rows),
        cython.address(work.changed_columns),
    )
    while work.deferred_rows.size:
        push(rows, pop(cython.address(work.deferred_rows)))
    while work.deferred_columns.size:
        push(columns, pop(cython.address(work.deferred_columns)))
    while _clear_short_rows(work) and (rows.size or columns.size):
        while columns.size and _clear_short_rows(work):
            j = pop(columns)
            if not work.columns[j].removed:
                reduce_column(work, j)
                if work.columns[j].size == 1 and work.allows(FREE_SINGLETONS):
                    substitute_if_free(work, j, FREE_SINGLETONS)
        while rows.size and _clear_short_rows(work):
            i = pop(rows)
            if work.rows[i].size:
                reduce_by_activity(work, i)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1, check=False)
def _clear_short_rows(work: Workspace) -> cython.int:
    """These cost least and do most, so they go before all else. Says whether to go on."""
    if work.short_rows.size:
        _reduce_short_rows(work)
    return work.proceeds()


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _reduce_short_rows(work: Workspace) -> cython.int:
    while work.short_rows.size and work.proceeds():
        i = pop(cython.address(work.short_rows))
        row = work.rows + i
        if row.removed:
            continue
        if row.size == 2 and is_equation(row) and work.allows(DOUBLETON_EQUATIONS):
            remove_doubleton_equation(work, i)
        else:
            reduce_short_row(work, i)
        if not row.removed:
            push(cython.address(work.changed_rows), i)
    return 0


@cython.cfunc
def _remove_dependent_equations(work: Workspace) -> cython.int:
    core: Workspace = Workspace(0, work.should_stop)
    with cython.nogil:
        remove_dependent_equations(work, core)
        _settle(work)
    return 0


@cython.final
@cython.cclass
class Reduction:
    """A reduced `problem`, the `counts` of lines that each rule removed, and the way back."""

    problem: Problem = cython.declare(object, visibility="readonly")  # type: ignore[assignment]
    counts = cython.declare(dict, visibility="readonly")
    arena: Arena
    stack: Stack
    row_count: cython.int
    column_count: cython.int
    kept_rows: cython.p_int
    kept_columns: cython.p_int

    @cython.cfunc
    def extract(self, work: Workspace) -> cython.bint:
        """Take the stack and copy out the problem. Says whether all its numbers are sound."""
        self.arena = Arena()
        self.stack = work.stack
        self.row_count, self.column_count = work.row_count, work.column_count
        self.counts = {name: work.counts[k] for name, k in _RULES.items() if work.counts[k]}
        self.kept_rows = self.arena.ints(work.row_count)
        self.kept_columns = self.arena.ints(work.column_count)
        m = _list_kept(work.rows, work.row_count, self.kept_rows)
        n = _list_kept(work.columns, work.column_count, self.kept_columns)
        # The rows alone give sorted columns, so the peak memory need not hold a third copy.
        work.arena.release(work.column_entries)

        starts = np.empty(n + 1, np.int32)
        indices, values = np.empty(work.nonzeros, np.int32), np.empty(work.nonzeros)
        vectors = np.empty(n), np.empty(m), np.empty(m), np.empty(n), np.empty(n)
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
        self.problem = Problem(matrix, *vectors, work.constant)
        return finite and _has_sound_bounds(work)

    def postsolve(self, vertex: Vertex) -> Vertex:
        """The vertex of the original problem, which is optimal if the given one is."""
        problem = self.problem
        m: cython.int = problem.matrix.shape[0]
        n: cython.int = problem.matrix.shape[1]
        sizes = (
            len(vertex.x),
            len(vertex.column_status),
            len(vertex.duals),
            len(vertex.row_status),
        )
        if sizes != (n, n, m, m):
            raise ValueError("the vertex does not have the shape of the reduced problem")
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
