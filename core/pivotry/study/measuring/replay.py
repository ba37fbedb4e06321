"""Feed a recorded sequence of basis changes to a pivot search, an updater and its policies."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import NEW_BASIS, PIVOTS_DISAGREE, UPDATE_FAILED
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.basis.stats import LiveStats
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, ints_of
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.simplex.scaled import ScaledProblem

from pivotry.errors import SingularError
from pivotry.model.arrays import Ints

# The relative gap between the row's and the column's pivot at which updated factors are dropped.
# A solve has such a test too, so no variant gets away with cheap and inaccurate factors.
PIVOT_GAP = cython.declare(cython.double, 1e-7)


@cython.final
@cython.cclass
class Replay:
    """Each change costs what an iteration of the dual method asks of the factors: the leaving
    row of the inverse, the entering column, the solve for the edge weights, and the update.
    """

    arena: Arena
    matrix: Lines
    lu: FactoredBasis
    schedule: Schedule
    column: SparseVector
    rho: SparseVector
    tau: SparseVector
    position_of: cython.p_int
    sums: cython.p_double
    observer: object
    stride: cython.int
    changes: cython.longlong

    def __init__(
        self,
        problem: ScaledProblem,
        config: Any,
        monitor: Monitor,
        observer: Callable[[LiveStats, float | None], object] | None = None,
        stride: int = 1,
    ) -> None:
        """`observer(stats, error)` is called before each update. Every `stride` changes it gets
        the backward error of that change's solves, and None otherwise.
        """
        rows = problem.rows
        self.arena = Arena()
        self.matrix = problem.matrix
        strategies = config.create()
        create, threshold = config.updater.create, config.pivot_threshold
        search, updater = strategies.pivot_search, strategies.updater
        self.lu = FactoredBasis(
            self.matrix, rows, problem.columns, search, updater, create, threshold, monitor
        )
        stats = LiveStats(self.lu, problem.columns, problem.nonzeros)
        self.schedule = Schedule(stats, strategies.refactor)
        self.column, self.rho, self.tau = SparseVector(rows), SparseVector(rows), SparseVector(rows)
        self.position_of = self.arena.ints(problem.variables)
        self.sums = self.arena.doubles(rows)
        self.observer = observer
        self.stride = stride
        self.changes = 0

    def play(self, basis: Ints, entering: Ints, leaving: Ints) -> None:
        """Factorize a basis and make these changes, which must be those of a solve."""
        if len(basis) != self.lu.size or len(entering) != len(leaving):
            raise ValueError("the recording does not fit the problem")
        memcpy(self.lu.basic, ints_of(basis), self.lu.size * cython.sizeof(cython.int))
        enters, leaves = ints_of(entering), ints_of(leaving)
        count: cython.Py_ssize_t = len(entering)
        with self.lu.monitor:  # noqa: SIM117
            with cython.nogil:
                self.factorize(NEW_BASIS)
                for k in range(count):
                    self.change(enters[k], leaves[k])
                    if k + 1 == count:
                        break  # The solve may have had to repair its last basis.
                    reason: cython.int = UPDATE_FAILED
                    if self.lu.valid:
                        reason = self.schedule.review()
                    if reason >= 0:
                        self.factorize(reason)

    def counters(self) -> dict[str, Any]:
        return self.schedule.counters()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def factorize(self, reason: cython.int) -> cython.int:
        if self.lu.factorize():
            with cython.gil:
                raise SingularError(f"the basis after {self.changes} changes was found singular")
        for k in range(self.lu.size):
            self.position_of[self.lu.basic[k]] = k
        return self.schedule.started(reason)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def change(self, entering: cython.int, leaving: cython.int) -> cython.int:
        self.lu.monitor.poll()
        while True:
            position = self.position_of[leaving]
            self.rho.set_unit(position)
            self.lu.btran(self.rho, position)
            self.lu.load_column(self.column, entering)
            self.lu.ftran(self.column, True)
            pivot = self.column.value[position]
            gap = fabs(pivot - self.rho_times(entering))
            if gap < PIVOT_GAP * fabs(pivot):
                break
            self.schedule.suspect()
            if self.lu.updates:
                self.factorize(PIVOTS_DISAGREE)
            elif fabs(pivot) > 0.0:
                break
            else:
                with cython.gil:
                    raise SingularError(f"change {self.changes + 1} met a zero pivot")
        self.tau.copy_from(self.rho)
        self.lu.ftran(self.tau, False)
        if self.observer is not None:
            with cython.gil:
                self.observe(entering, position)
        self.lu.update(position, entering, self.column)
        self.position_of[entering] = position
        self.changes += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rho_times(self, variable: cython.int) -> cython.double:
        total = 0.0
        for entry in range(self.matrix.start[variable], self.matrix.end[variable]):
            row = self.lu.rank[self.matrix.index[entry]]
            total += self.matrix.value[entry] * self.rho.value[row]
        return total

    @cython.cfunc
    def observe(self, entering: cython.int, position: cython.int) -> cython.int:
        error: object = None
        if self.changes % self.stride == 0:
            error = max(self.column_error(entering), self.row_error(position))
        self.schedule.stats.refresh()
        observer: Any = self.observer
        observer(self.schedule.stats, error)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def column_error(self, entering: cython.int) -> cython.double:
        """max |B column - a| over its largest term."""
        sums, index, value = self.sums, self.matrix.index, self.matrix.value
        memset(sums, 0, self.lu.size * cython.sizeof(cython.double))
        scale = 1.0
        for k in range(-1, self.lu.size):
            variable = entering if k < 0 else self.lu.basic[k]
            amount = -1.0 if k < 0 else self.column.value[k]
            for entry in range(self.matrix.start[variable], self.matrix.end[variable]):
                sums[index[entry]] += amount * value[entry]
                scale = max(scale, fabs(amount * value[entry]))
        worst = 0.0
        for k in range(self.lu.size):
            if not fabs(sums[k]) < INFINITY:
                return INFINITY
            worst = max(worst, fabs(sums[k]))
        return worst / scale

    @cython.cfunc
    @cython.exceptval(check=False)
    def row_error(self, position: cython.int) -> cython.double:
        """max |rho B - e| over its largest term."""
        worst, scale = 0.0, 1.0
        for k in range(self.lu.size):
            variable = self.lu.basic[k]
            total = -1.0 if k == position else 0.0
            for entry in range(self.matrix.start[variable], self.matrix.end[variable]):
                row = self.lu.rank[self.matrix.index[entry]]
                term = self.matrix.value[entry] * self.rho.value[row]
                total += term
                scale = max(scale, fabs(term))
            if not fabs(total) < INFINITY:
                return INFINITY
            worst = max(worst, fabs(total))
        return worst / scale
