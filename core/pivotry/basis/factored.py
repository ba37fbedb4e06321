"""A basis with its factors, kept up by an updater in Python or in C."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.libc.string import memcpy
from cython.cimports.pivotry.basis.builder import LUBuilder
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.singletons import Ordering
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.strategy.pivot_search import PivotSearch
from cython.cimports.pivotry.strategy.updater import BasisUpdater

from pivotry.basis.trial import Trial
from pivotry.strategy.base import overrides
from pivotry.strategy.registry import fault

# One bit of `overridden` for each of the updater's methods that is written in Python.
_METHODS = ("load", "ftran", "btran", "update", "diagonal_range")
FTRAN = cython.declare(cython.int, 2)
BTRAN = cython.declare(cython.int, 4)
UPDATE = cython.declare(cython.int, 8)
DIAGONAL_RANGE = cython.declare(cython.int, 16)


class FactoredBasis:
    """The basis is the columns `basic` of `matrix`, where column `first_slack + i` is unit i.

    Each factorization renumbers the basis so that the solves need no permutation: position k was
    `position_at[k]` and held `former[k]`, and row i becomes `rank[i]`, with inverse `row_at`.
    So `ftran` takes ranks to positions, and `btran` positions to ranks.
    """

    def __init__(
        self,
        matrix: Lines,
        size: cython.int,
        first_slack: cython.int,
        search: PivotSearch,
        updater: BasisUpdater,
        create_updater: Callable[[], BasisUpdater],
        threshold: cython.double,
        monitor: Monitor,
    ) -> None:
        self.arena = Arena()
        self.matrix = matrix
        self.size = size
        self.first_slack = first_slack
        self.basic = self.arena.ints(size)
        self.former = self.arena.ints(size)
        self.factors = Factors(size)
        self.ordering = Ordering(matrix, self.factors)
        self.rank = self.ordering.rank
        self.row_at = self.ordering.row_at
        self.position_at = self.ordering.position_at
        self.builder = LUBuilder(self.ordering, search, monitor)
        self.updater = updater
        self.updater.bind(self.factors)
        self.trial = Trial(create_updater)
        self.monitor = monitor
        self.overridden = 0
        for place, method in enumerate(_METHODS):
            if overrides(updater, BasisUpdater, method):
                self.overridden |= 1 << place
        self.threshold = threshold
        self.valid = False
        self.updates = 0
        self.extreme_pivot = 1.0
        self.fresh_nonzeros = 0
        self.factorizations = self.earlier_factorizations = 0
        self.total_updates = self.earlier_updates = 0
        self.repaired = 0
        self.total_fresh_nonzeros = 0.0
        self.total_nonzeros = 0.0
        self.total_growth = 0.0
        self.past_solve_work = self.earlier_solve_work = 0.0
        self.total_factor_work = self.earlier_factor_work = 0.0

    def set_matrix(self, matrix: Lines, first_slack: cython.int) -> cython.void:
        """Draw the basis from other columns. The caller renumbers `basic`."""
        self.matrix = self.ordering.matrix = matrix
        self.first_slack = first_slack

    def factorize(self) -> cython.int:
        """Return how many dependent columns were replaced by slacks, at the last positions.

        If the builder raises, the basis is as it was.
        """
        self.valid = False
        self.past_solve_work += self.solve_work()
        self.factors.work = 0.0
        self.updater.work = 0.0
        dependent = self.builder.run(self.basic, self.threshold)
        for k in range(self.size):
            self.former[k] = self.basic[self.position_at[k]]
        memcpy(self.basic, self.former, self.size * cython.sizeof(cython.int))
        for k in range(self.size - dependent, self.size):
            self.basic[k] = self.first_slack + self.row_at[k]
        self.updates = 0
        self.extreme_pivot = 1.0
        self.fresh_nonzeros = self.factors.nonzeros
        self.factorizations += 1
        self.repaired += dependent
        self.total_fresh_nonzeros += self.fresh_nonzeros
        self.total_factor_work += self.builder.work

        self.updater.nonzeros = self.fresh_nonzeros
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        if self.overridden:
            with cython.gil:
                self.updater.load(self.factors)
        else:
            self.factors.owner = cython.cast(cython.p_void, self.updater)
            self.require_loaded()
            self.updater.c_load()
        self.monitor.running = cython.NULL
        self.valid = True
        return dependent

    def load_column(self, vector: SparseVector, variable: cython.int) -> cython.void:
        """Set a vector to a column of the matrix, ready for `ftran`."""
        vector.clear()
        first = self.matrix.start[variable]
        index, value, rank = self.matrix.index + first, self.matrix.value + first, self.rank
        vector.count = self.matrix.end[variable] - first
        for k in range(vector.count):
            vector.index[k] = rank[index[k]]
            vector.value[rank[index[k]]] = value[k]

    def ftran(self, vector: SparseVector, entering: cython.bint) -> cython.int:
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        if self.overridden & FTRAN:
            with cython.gil:
                if _is_finite(vector):
                    self.accept(vector, self.updater.ftran(vector.to_array(), entering), "ftran")
        else:
            self.require_loaded()
            self.updater.c_ftran(vector, entering)
        self.monitor.running = cython.NULL
        return 0

    def ftran_pair(self, entering: SparseVector, other: SparseVector) -> cython.int:
        if self.overridden & FTRAN:
            self.ftran(entering, True)
            return self.ftran(other, False)
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        self.require_loaded()
        self.updater.c_ftran_pair(entering, other)
        self.monitor.running = cython.NULL
        return 0

    def btran(self, vector: SparseVector, leaving: cython.int) -> cython.int:
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        if self.overridden & BTRAN:
            with cython.gil:
                if _is_finite(vector):
                    self.accept(vector, self.updater.btran(vector.to_array(), leaving), "btran")
        else:
            self.require_loaded()
            self.updater.c_btran(vector, leaving)
        self.monitor.running = cython.NULL
        return 0

    def solve_aside(self, vector: SparseVector, transposed: cython.bint) -> cython.int:
        """A solve that is not counted as work, and may be made on a policy's behalf."""
        caller, factors_work, work = self.monitor.running, self.factors.work, self.updater.work
        if transposed:
            self.btran(vector, -1)
        else:
            self.ftran(vector, False)
        self.monitor.running, self.factors.work, self.updater.work = caller, factors_work, work
        return 0

    def require_loaded(self) -> cython.int:
        """The Python half of a subclass may have left its compiled half unready."""
        if self.updater.factors is not self.factors:
            with cython.gil:
                raise fault(self.updater, "has loaded other factors than it was given")
        if self.factors.owner != cython.cast(cython.p_void, self.updater):
            self.updater.require_loaded()
        return 0

    def accept(self, vector: SparseVector, answer: Any, method: str) -> cython.int:
        """Take over a solution from Python, without its rounding noise."""
        try:
            vector.from_array(answer)
        except (TypeError, ValueError) as error:
            raise fault(self.updater, f"gave no solution from {method}: {error}") from None
        index, value = vector.index, vector.value
        kept: cython.int = 0
        finite: cython.bint = True
        for k in range(vector.count):
            i = index[k]
            if not isfinite(value[i]):
                finite = False
            if not fabs(value[i]) <= vector.tiny:
                index[kept] = i
                kept += 1
            else:
                value[i] = 0.0
        vector.count = kept
        if not finite:  # A sound solve can overflow.
            self.trial.finds_fault(self.updates)
        return 0

    def update(
        self, position: cython.int, variable: cython.int, column: SparseVector
    ) -> cython.int:
        """Put a variable into the basis. If the updater gives up, return 0: factorize next."""
        self.basic[position] = variable
        self.valid = False
        before: cython.double = self.updater.nonzeros
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        if self.overridden & UPDATE:
            with cython.gil:
                if _is_finite(column):
                    answer: object = self.updater.update(position, column.to_array())
                    self.valid = answer is None or bool(answer)
        else:
            self.require_loaded()
            self.factors.updated = True
            self.valid = self.updater.c_update(position, column) != 0
        self.monitor.running = cython.NULL
        if self.valid:
            self.updates += 1
            self.total_updates += 1
            self.total_nonzeros += before
            self.total_growth += self.updater.nonzeros / max(before, 1.0) - 1.0
            pivot = fabs(column.value[position])
            self.extreme_pivot = max(self.extreme_pivot, pivot, 1.0 / pivot)
        return self.valid

    def diagonal_range(self) -> cython.int:
        """Set the updater's `smallest` and `largest`."""
        caller = self.monitor.running
        self.monitor.running = cython.cast(cython.p_void, self.updater)
        if self.overridden & DIAGONAL_RANGE:
            with cython.gil:
                self.updater.smallest, self.updater.largest = self.updater.diagonal_range()
        else:
            self.require_loaded()
            self.updater.c_diagonal_range()
        self.monitor.running = caller
        return 0

    def solve_work(self) -> cython.double:
        """The counted work of solves and updates since the last factorization."""
        return self.factors.work + self.updater.work

    def counters(self) -> dict[str, Any]:
        factorizations = self.factorizations - self.earlier_factorizations
        updates = self.total_updates - self.earlier_updates
        factor_work = self.total_factor_work - self.earlier_factor_work
        solve_work = self.past_solve_work + self.solve_work() - self.earlier_solve_work
        return {
            "factorizations": factorizations,
            "updates": updates,
            "pivot_searches": self.builder.searches,
            "repaired_columns": self.repaired,
            "mean_factor_nonzeros": self.total_fresh_nonzeros / max(factorizations, 1),
            "mean_iteration_nonzeros": self.total_nonzeros / max(updates, 1),
            "mean_growth_percent": 100.0 * self.total_growth / max(updates, 1),
            "work": factor_work + solve_work,
            "factor_work": factor_work,
            "solve_work": solve_work,
        }

    def clear_counters(self) -> cython.void:
        """Count from here. The totals that decisions rest on must run on, so they are noted."""
        self.builder.searches = self.repaired = 0
        self.total_fresh_nonzeros = self.total_nonzeros = self.total_growth = 0.0
        self.earlier_factorizations, self.earlier_updates = self.factorizations, self.total_updates
        self.earlier_factor_work = self.total_factor_work
        self.earlier_solve_work = self.past_solve_work + self.solve_work()


@cython.cfunc
@cython.exceptval(check=False)
def _is_finite(vector: SparseVector) -> cython.bint:
    """Python is spared a vector that has overflowed: no solve or update could make sense of it."""
    listed: cython.bint = vector.count >= 0
    for k in range(vector.count if listed else vector.size):
        if not isfinite(vector.value[vector.index[k] if listed else k]):
            return False
    return True
