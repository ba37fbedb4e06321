"""One LU factorization: singletons, then the search's pivots, checked and applied."""

from __future__ import annotations

import operator

import cython
from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.pivotry.lu.dense import DenseFinish
from cython.cimports.pivotry.lu.elimination import Elimination
from cython.cimports.pivotry.lu.singletons import Ordering
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.strategy.pivot_search import PivotSearch

from pivotry.strategy.base import compiled_base, overrides
from pivotry.strategy.registry import blame, fault

# A smaller remainder is not worth copying into a dense array.
MIN_DENSE = cython.declare(cython.int, 12)
# Work between two looks at the clock: well under a millisecond.
POLL_WORK = cython.declare(cython.double, 1e5)
# Dense columns between two looks. Above the size that follows, each is worth a look of its own.
POLL_COLUMNS = cython.declare(cython.int, 32)
SLOW_COLUMN = cython.declare(cython.int, 500)
# The counted work outside the nucleus, in the units of lu/work.pxd: for each row, each column that
# is not a unit one, each entry read from the basis, and each written to the factors.
ROW_WORK = cython.declare(cython.double, 15.0)
COLUMN_WORK = cython.declare(cython.double, 30.0)
BASIS_ENTRY_WORK = cython.declare(cython.double, 6.0)
FACTOR_ENTRY_WORK = cython.declare(cython.double, 4.0)


class LUBuilder:
    """Builds the fresh `Factors` of a `FactoredBasis`."""

    def __init__(self, ordering: Ordering, search: PivotSearch, monitor: Monitor) -> None:
        self.ordering = ordering
        self.search = search
        self.interpreted = overrides(search, PivotSearch, "choose")
        # Any search may be called from Python, and one that walks missing lists would never end.
        has_lists = self.interpreted or compiled_base(type(search)).uses_count_lists
        try:
            has_lists = bool(has_lists or search.uses_count_lists)
            self.dense_finish = float(search.dense_finish)
        except BaseException as error:
            blame(search, error, "has an unusable dense_finish or uses_count_lists:")
            raise
        self.elimination = Elimination(ordering, has_lists)
        self.dense = DenseFinish(self.elimination)
        self.monitor = monitor
        self.searches = 0
        self.work = 0.0

    def run(self, basic: cython.p_int, threshold: cython.double) -> cython.int:
        """Factorize the columns `basic`, and return how many of them are dependent.

        Those come last in the order, and are factorized as the slacks of the rows left over.
        """
        self.elimination.active.threshold = threshold
        self.elimination.active.work = 0.0
        self.ordering.take_singletons(basic)
        if self.ordering.done < self.ordering.size:
            self.eliminate_nucleus()
        dependent = self.fill_with_slacks()
        index, rank = self.ordering.factors.lower_columns.index, self.ordering.rank
        for entry in range(self.ordering.factors.lower_columns.used):
            index[entry] = rank[index[entry]]
        self.ordering.factors.complete()
        self.work = (
            self.elimination.active.work
            + ROW_WORK * self.ordering.size
            + COLUMN_WORK * self.ordering.columns
            + BASIS_ENTRY_WORK * self.ordering.nonzeros
            + FACTOR_ENTRY_WORK * self.ordering.factors.nonzeros
        )
        return dependent

    def eliminate_nucleus(self) -> cython.int:
        self.elimination.load()
        next_poll = POLL_WORK
        while self.elimination.active.remaining:
            remaining: cython.double = self.elimination.active.remaining
            density = self.elimination.active.nonzeros / (remaining * remaining)
            if remaining >= MIN_DENSE and density > self.dense_finish:
                return self.finish_densely()
            entry = self.search_pivot()
            if entry < 0:
                return self.require_none_eligible()
            self.elimination.eliminate(self.search.row, self.search.column, entry)
            if self.interpreted or self.elimination.active.work > next_poll:
                next_poll = self.elimination.active.work + POLL_WORK
                self.monitor.poll()
        return 0

    def finish_densely(self) -> cython.int:
        self.dense.gather()
        for k in range(self.dense.size):
            self.dense.take_column(k)
            if (k + 1) % POLL_COLUMNS == 0 or self.dense.size > SLOW_COLUMN:
                self.monitor.poll()
        return self.dense.finish()

    def search_pivot(self) -> cython.int:
        """The entry of the active columns that the search picks, or -1 for none."""
        found: cython.int
        self.searches += 1
        self.monitor.running = cython.cast(cython.p_void, self.search)
        if self.interpreted:
            with cython.gil:
                found = self.choose_in_python()
        else:
            found = self.search.c_choose(self.elimination.active)
        self.monitor.running = cython.NULL
        if not found:
            return -1
        row, column = self.search.row, self.search.column
        inside: cython.bint = 0 <= column < self.elimination.active.size
        entry = self.elimination.active.columns.find(column, row) if inside else -1
        if entry < 0:
            return self.refuse("is not in the active submatrix")
        value = self.elimination.active.columns.value[entry]
        if not fabs(value) >= self.elimination.active.floor[column]:
            return self.refuse("fails the stability threshold")
        return entry

    def choose_in_python(self) -> cython.int:
        answer = self.search.choose(self.elimination.active)
        if answer is None:
            return 0
        try:
            row, column = answer
            self.search.row, self.search.column = operator.index(row), operator.index(column)
        except (TypeError, ValueError, OverflowError):
            message = f"returned {answer!r}, which is neither a row and a column nor None"
            raise fault(self.search, message) from None
        return 1

    def require_none_eligible(self) -> cython.int:
        """A search that gave up too early would pass a sound basis off as singular."""
        start, end = self.elimination.active.columns.start, self.elimination.active.columns.end
        index, value = self.elimination.active.columns.index, self.elimination.active.columns.value
        for column in range(self.elimination.active.size):
            for entry in range(start[column], end[column]):
                if fabs(value[entry]) >= self.elimination.active.floor[column]:
                    if self.has_overflowed():
                        return 0
                    with cython.gil:
                        where = f"row {index[entry]}, column {column}"
                        raise fault(self.search, f"found no pivot, but {where} is acceptable")
        return 0

    def refuse(self, reason: cython.p_const_char) -> cython.int:
        if self.has_overflowed():
            return -1
        with cython.gil:
            where = f"row {self.search.row}, column {self.search.column}"
            raise fault(self.search, f"chose a pivot at {where} that {reason.decode()}")

    def has_overflowed(self) -> cython.bint:
        """No search can compare such entries, so the columns that are left count as dependent."""
        start, end = self.elimination.active.columns.start, self.elimination.active.columns.end
        for column in range(self.elimination.active.size):
            for entry in range(start[column], end[column]):
                if not isfinite(self.elimination.active.columns.value[entry]):
                    return True
        return False

    def fill_with_slacks(self) -> cython.int:
        dependent = self.ordering.size - self.ordering.done
        row = 0
        column = 0
        for k in range(self.ordering.done, self.ordering.size):
            while self.ordering.rank[row] >= 0:
                row += 1
            while self.ordering.has_pivot[column]:
                column += 1
            self.ordering.factors.lower_columns.close(k, self.ordering.factors.lower_columns.used)
            self.ordering.factors.upper_columns.close(k, self.ordering.factors.upper_columns.used)
            self.ordering.record(row, column, 1.0)
        return dependent
