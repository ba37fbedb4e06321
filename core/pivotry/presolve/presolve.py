"""The order in which the reductions run, and the way from a `Problem` to a smaller one and back.

Most are described by Andersen and Andersen, "Presolving in linear programming" (1995).
"""

from __future__ import annotations

from collections.abc import Callable, Collection

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.memory import doubles_of, ints_of
from cython.cimports.pivotry.presolve.columns import reduce_column
from cython.cimports.pivotry.presolve.dependent import remove_dependent_equations
from cython.cimports.pivotry.presolve.dominated import remove_dominated_columns
from cython.cimports.pivotry.presolve.doubletons import remove_doubleton_equation
from cython.cimports.pivotry.presolve.dual_choice import is_dual_easier
from cython.cimports.pivotry.presolve.parallel import remove_parallel_columns, remove_parallel_rows
from cython.cimports.pivotry.presolve.records import (
    BOUND_STRENGTHENING,
    DEPENDENT_EQUATIONS,
    DOMINATED_COLUMNS,
    DOUBLETON_EQUATIONS,
    DUAL_FIXING,
    DUALIZATION,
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
    TIGHT_DOUBLETONS,
    is_equation,
    pop,
    push,
)
from cython.cimports.pivotry.presolve.reduction import Reduction, has_sound_bounds
from cython.cimports.pivotry.presolve.rows import (
    reduce_by_activity,
    reduce_short_row,
    remove_implied_rows,
)
from cython.cimports.pivotry.presolve.slacks import remove_slack_columns
from cython.cimports.pivotry.presolve.strengthening import strengthen_bounds
from cython.cimports.pivotry.presolve.substitution import (
    substitute_free_columns,
    substitute_if_free,
)
from cython.cimports.pivotry.presolve.tight_rows import remove_tight_doubletons
from cython.cimports.pivotry.presolve.units import measure_units
from cython.cimports.pivotry.presolve.workspace import Workspace

from pivotry.model.problem import Problem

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
    "tight doubletons": TIGHT_DOUBLETONS,
    "substitution": SUBSTITUTION,
    "parallel rows": PARALLEL_ROWS,
    "parallel columns": PARALLEL_COLUMNS,
    "dependent equations": DEPENDENT_EQUATIONS,
    "bound strengthening": BOUND_STRENGTHENING,
    "dualization": DUALIZATION,
}
ALL = tuple(_RULES)
WITHOUT_DUALIZATION = tuple(name for name in ALL if name != "dualization")

# Shares of the lines. A pass over the whole matrix has paid if it removed the first. It runs
# again once the second is gone, or the third if it did not pay.
PAYING = cython.declare(cython.double, 0.002)
PROGRESS = cython.declare(cython.double, 0.02)
FRESH_START = cython.declare(cython.double, 0.2)
# Presolve ends after visiting this many entries for each nonzero and line, whatever is left to do.
EFFORT_PER_ITEM = cython.declare(cython.int, 200)
# With fewer nonzeros, new bounds cost more than the pivots that they save.
WORTH_BOUNDING = cython.declare(cython.int, 200)


def presolve(
    problem: Problem,
    rules: Collection[str] = ALL,
    should_stop: Callable[[], bool] | None = None,
) -> Reduction | None:
    """A smaller problem with the same optimum, made by the named rules.

    None means that there is nothing to change, or that the problem looks infeasible or unbounded.
    Once `should_stop` is true, the reductions made so far are returned.
    """
    mask = -1 if rules is ALL else sum({1 << _RULES[name] for name in rules})
    work: Workspace = Workspace(mask, should_stop)
    _load(work, problem)
    with cython.nogil:
        _reduce(work)
    if work.allows(DEPENDENT_EQUATIONS) and not work.halted:
        _remove_dependent_equations(work)
    return _conclude(work)


@cython.cfunc
def _conclude(work: Workspace) -> Reduction | None:
    """Take the two steps that remove nothing, of which only one can help, and copy out the rest."""
    dualizes: cython.bint = False
    new_bounds: cython.int = 0
    with cython.nogil:
        if not work.halted:
            if work.allows(DUALIZATION) and is_dual_easier(work):
                dualizes = True
            elif work.allows(BOUND_STRENGTHENING) and work.nonzeros >= WORTH_BOUNDING:
                new_bounds = strengthen_bounds(work)
    shrunk: cython.bint = work.lines_left < work.row_count + work.column_count
    if work.hopeless or not (shrunk or dualizes or new_bounds):
        return None
    reduction: Reduction = Reduction.__new__(Reduction)
    if not reduction.extract(work):
        return None
    reduction.counts = {name: work.counts[k] for name, k in _RULES.items() if work.counts[k]}
    reduction.new_bounds = new_bounds
    if dualizes:
        from pivotry.presolve.dualization import dualize

        reduction.dual = dualize(reduction.primal)
    if reduction.dual is not None:
        reduction.of_dual = presolve(
            reduction.dual.problem, ["doubleton equations"], work.should_stop
        )
    return reduction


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
        if not has_sound_bounds(work):
            work.give_up()
    return 0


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
        if rule == TIGHT_DOUBLETONS:
            remove_tight_doubletons(work)
        elif rule == DOMINATED_COLUMNS:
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
            remove_doubleton_equation(work, i, DOUBLETON_EQUATIONS)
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
