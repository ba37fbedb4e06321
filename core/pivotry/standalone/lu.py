# cython: embedsignature=True, embedsignature.format=clinic
"""`pivotry.LU`: the factorization by itself, for a matrix of any scale."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from threading import RLock
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs, isfinite, ldexp
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import (
    LOST_ACCURACY,
    NEW_BASIS,
    PIVOTS_DISAGREE,
    UPDATE_FAILED,
)
from cython.cimports.pivotry.basis.schedule import Schedule
from cython.cimports.pivotry.basis.stats import LiveStats
from cython.cimports.pivotry.lu.norms import largest
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena, doubles_of
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.standalone.operands import as_dense, read_column
from cython.cimports.pivotry.standalone.singularity import dependent_by_rounding
from cython.cimports.pivotry.standalone.square import SquareMatrix

from pivotry.errors import ModelError, PluginError, SingularError
from pivotry.model.arrays import Floats
from pivotry.model.matrix import ColumnMatrix
from pivotry.standalone.balance import balancing_exponents
from pivotry.strategy.config import Config, as_config
from pivotry.strategy.scaler import scale_factors

# The relative gap between the row's and the column's pivot that an update may show. It is tighter
# than the simplex method's, which refines and checks what it gets from the solves.
PIVOT_GAP = cython.declare(cython.double, 1e-11)
# If a replacement gives the scaled inverse an entry this large, fresh factors must judge it.
LARGE_INVERSE = cython.declare(cython.double, 1e9)
# A second opinion on a singular matrix scales it up by two to this, which takes the elimination's
# absolute tolerances below rounding error.
BOOST = cython.declare(cython.int, 20)
# With scaled entries below the first of these, the factors may lose small but vital terms, so
# solves are refined. Below the second, the scaling itself is in doubt.
SMALL_ENTRY = cython.declare(cython.double, 1e-5)
TINY_ENTRY = cython.declare(cython.double, 1e-9)
# An update loses digits in proportion to its pivot. Beyond the first of these, solves are refined
# until the next factorization. Beyond the second, that comes at once.
LARGE_PIVOT = cython.declare(cython.double, 1e4)
HUGE_PIVOT = cython.declare(cython.double, 1e8)
# Refinement ends when each residual is this share of its own terms, or after this many steps.
REFINED = cython.declare(cython.double, 1e-14)
MAX_REFINEMENTS = cython.declare(cython.int, 3)
# Whatever the policy says, the factors do not grow for ever.
MAX_UPDATES = cython.declare(cython.int, 5000)

_empty: Any = cython.declare(object, np.empty)


@cython.cclass
class LU:
    """LU(matrix, config=None, **keys)\n--\n
    The sparse LU factorization of a square real matrix, whose columns can be replaced.

    `matrix` is a SciPy sparse array or a dense table. The keywords are the keys of a `Config`, of
    which `pivot_threshold` and the factors' strategies apply. A matrix that has no inverse, or is
    within rounding error of one that has none, raises `SingularError`.
    """

    __weakref__: object
    arena: Arena
    settings: Any
    scaler: Any
    matrix: SquareMatrix
    size: cython.int
    lu: FactoredBasis
    schedule: Schedule
    position_of: cython.p_int
    # Each purpose has a vector of its own, whose history chooses the kernels of the solves.
    entries: SparseVector
    column: SparseVector
    rho: SparseVector
    work: SparseVector
    residual: cython.p_double
    correction: cython.p_double
    # A new column with a scaled entry below this does not fit the scaling of the rows.
    rescale_below: cython.double
    lock: Any
    busy: cython.bint
    # Whether the factors are those of the matrix. If not, the next use factorizes.
    current: cython.bint

    def __init__(
        self, matrix: Any, config: Config | Mapping[str, Any] | None = None, **keys: Any
    ) -> None:
        if self.lock is not None:
            raise TypeError("an LU cannot be initialized twice")
        self.settings = as_config(config, **keys)
        columns = ColumnMatrix.from_data(matrix)
        if columns.shape[0] != columns.shape[1]:
            raise ModelError(f"matrix must be square, but has shape {columns.shape}")
        strategies = self.settings.create()
        self.scaler = strategies.scaler
        search, updater = strategies.pivot_search, strategies.updater
        self.arena = Arena()
        self.matrix = SquareMatrix(columns)
        self.size = size = self.matrix.size
        create, threshold = self.settings.updater.create, self.settings.pivot_threshold
        self.lu = FactoredBasis(
            self.matrix.scaled, size, size, search, updater, create, threshold, Monitor()
        )
        self.schedule = Schedule(
            LiveStats(self.lu, size, self.matrix.nonzeros), strategies.refactor
        )
        self.position_of = self.arena.ints(size)
        self.residual, self.correction = self.arena.doubles(size), self.arena.doubles(size)
        self.entries, self.column = SparseVector(size), SparseVector(size)
        self.rho, self.work = SparseVector(size), SparseVector(size)
        # A small entry of the caller's is data and not noise, so nothing is dropped.
        self.column.tiny = self.rho.tiny = self.work.tiny = 0.0
        self.lock = RLock()
        with self.lu.monitor:
            self.require_factors()

    def solve(self, b: Any, trans: object = "N") -> Floats:
        """Solve `A @ x = b`, or `A.T @ x = b` if `trans` is "T" or "H".

        `b` has shape `(n,)`, or `(n, k)` for k right-hand sides, and so has the result.
        """
        transposed: cython.bint = trans != "N"
        if transposed and trans not in ("T", "H"):
            raise ModelError(f"trans must be 'N', 'T' or 'H', but is {trans!r}")
        b = as_dense(b, "b")
        shape = b.shape
        if not 1 <= len(shape) <= 2 or shape[0] != self.size:
            raise ModelError(f"b has shape {shape}, but the matrix has {self.size} rows")
        count: cython.Py_ssize_t = shape[1] if len(shape) == 2 else 1
        x: Any = _empty(shape)
        source, target = doubles_of(b), doubles_of(x)
        with self.guard():
            self.enter()
            try:
                self.require_factors()
                for k in range(count):
                    self.solve_one(source + k, target + k, count, transposed)
                    if self.matrix.smallest < SMALL_ENTRY or self.lu.extreme_pivot > LARGE_PIVOT:
                        self.refine(source + k, target + k, count, transposed)
                    self.lu.monitor.poll()
            except BaseException as error:
                self.blame(error)
                raise
            finally:
                self.busy = False
        return x  # type: ignore[no-any-return]

    def replace_column(self, j: Any, column: Any) -> None:
        """Replace column `j` by a dense or sparse vector. After any error the matrix is as before.

        The factors are updated, or computed afresh if a policy asks or accuracy requires it.
        """
        index = self.column_index(j)
        with self.guard():
            self.enter()
            try:
                read_column(column, self.entries)
                self.require_factors()
                self.replace(index)
            except BaseException as error:
                self.blame(error)
                raise
            finally:
                self.busy = False

    @property
    def shape(self) -> tuple[int, int]:
        return self.size, self.size

    @property
    def stats(self) -> dict[str, Any]:
        """The counters of a result's `stats` that concern the factors, and their present size."""
        with self.guard():
            return {**self.schedule.counters(), "factor_nonzeros": self.lu.updater.nonzeros}

    def __reduce__(self) -> tuple[Any, ...]:
        with self.guard():
            return type(self), (self.matrix.snapshot(), self.settings)

    def __repr__(self) -> str:
        with self.guard():
            size, nonzeros = self.size, self.matrix.nonzeros
            return f"<LU {size} x {size}, {nonzeros} nonzeros, {self.settings.updater.name}>"

    @cython.cfunc
    def guard(self) -> Any:
        """The lock, at which threads take turns."""
        if self.lock is None:
            raise TypeError("this LU was never initialized")
        return self.lock

    @cython.cfunc
    def enter(self) -> cython.int:
        if self.busy:
            raise PluginError("an LU cannot be used from inside one of its own calls")
        self.busy = True
        return 0

    @cython.cfunc
    def blame(self, error: Any) -> cython.int:
        """A strategy that raised is named, and whatever it left behind is not used again."""
        if self.lu.monitor.running != cython.NULL or isinstance(error, PluginError):
            self.current = False
        monitor: Any = self.lu.monitor
        monitor.__exit__(None, error, None)
        return 0

    @cython.cfunc
    def column_index(self, j: Any) -> cython.int:
        try:
            j = operator.index(j)
        except TypeError:
            raise ModelError(f"j must be an integer, but is {j!r}") from None
        if not -self.size <= j < self.size:
            raise ModelError(f"there is no column {j} in a matrix of {self.size} columns")
        index: cython.int = j
        return index + self.size if index < 0 else index

    @cython.cfunc
    def require_factors(self) -> cython.int:
        if not self.current:
            dependent = self.start_afresh(NEW_BASIS)
            if dependent >= 0:
                raise SingularError(
                    f"the matrix is singular: column {dependent} is a combination of the others"
                )
        return 0

    @cython.cfunc
    def solve_one(
        self,
        b: cython.p_double,
        x: cython.p_double,
        stride: cython.Py_ssize_t,
        transposed: cython.bint,
    ) -> cython.int:
        rows, columns = self.matrix.row_factor, self.matrix.column_factor
        before, after = (columns, rows) if transposed else (rows, columns)
        place = self.position_of if transposed else self.lu.rank
        origin = self.lu.row_at if transposed else self.lu.basic
        self.work.clear()
        index, value = self.work.index, self.work.value
        count: cython.int = 0
        for i in range(self.size):
            entry = b[i * stride]
            x[i * stride] = 0.0
            if entry != 0.0:
                if not isfinite(entry):
                    self.work.count = count
                    raise ModelError(f"b has {entry} in row {i}")
                index[count] = place[i]
                value[place[i]] = entry * before[i]
                count += 1
        self.work.count = count
        if transposed:
            self.lu.btran(self.work, -1)
        else:
            self.lu.ftran(self.work, False)
        index, value = self.work.index, self.work.value
        finite: cython.bint = True
        for k in range(self.work.count):
            target: cython.int = origin[index[k]]
            result: cython.double = value[index[k]] * after[target]
            x[target * stride] = result
            finite = finite and isfinite(result)
        if not finite:
            self.work = SparseVector(self.size)
            self.work.tiny = 0.0
            raise ModelError("the solution is too large for floating point")
        return 0

    @cython.cfunc
    def refine(
        self,
        b: cython.p_double,
        x: cython.p_double,
        stride: cython.Py_ssize_t,
        transposed: cython.bint,
    ) -> cython.int:
        for _ in range(MAX_REFINEMENTS):
            if not self.matrix.residual(b, x, stride, transposed, self.residual) > REFINED:
                break
            self.solve_one(self.residual, self.correction, 1, transposed)
            for i in range(self.size):
                x[i * stride] += self.correction[i]
        return 0

    @cython.cfunc
    def replace(self, j: cython.int) -> cython.int:
        self.matrix.replace(j, self.entries)
        self.current = False
        try:
            reason = self.update(j)
            self.current = reason < 0
            if reason >= 0 and reason != LOST_ACCURACY and self.factorize() < 0:
                self.start(reason)
            if not self.current and self.start_afresh(reason) >= 0:
                raise SingularError(
                    f"replacing column {j} would make the matrix singular: "
                    "the new column is a combination of the others"
                )
        except BaseException:
            self.matrix.undo(j)
            raise
        return 0

    @cython.cfunc
    def update(self, j: cython.int) -> cython.int:
        """Bring the new column j into the factors. Return the reason to factorize, or -1."""
        if self.matrix.smallest < self.rescale_below or self.lu.updates >= MAX_UPDATES:
            return LOST_ACCURACY
        position = self.position_of[j]
        self.rho.set_unit(position)
        self.lu.btran(self.rho, position)
        self.lu.load_column(self.column, j)
        from_row = 0.0
        for k in range(self.column.count):
            from_row += (
                self.column.value[self.column.index[k]] * self.rho.value[self.column.index[k]]
            )
        self.lu.ftran(self.column, True)
        pivot = self.column.value[position]
        # The inverse changes by the outer product of the two vectors, over the pivot.
        change = max(largest(self.column), 1.0) * ldexp(largest(self.rho), self.matrix.level)
        if not change < LARGE_INVERSE * fabs(pivot):
            return LOST_ACCURACY
        if not fabs(pivot - from_row) <= PIVOT_GAP * fabs(pivot) or fabs(pivot) > HUGE_PIVOT:
            return PIVOTS_DISAGREE
        if not self.lu.update(position, j, self.column):
            return UPDATE_FAILED
        return self.schedule.review()

    @cython.cfunc
    def start_afresh(self, reason: cython.int) -> cython.int:
        """Scale, factorize and judge the matrix. Return a dependent column, or -1."""
        columns = self.matrix.snapshot()
        exponents = np.log2(scale_factors(self.scaler, columns)[0])
        self.matrix.rescale(exponents, 0)
        smallest = self.matrix.smallest
        if smallest < TINY_ENTRY:
            self.matrix.rescale(balancing_exponents(columns), 0)
            if self.matrix.smallest < smallest:
                self.matrix.rescale(exponents, 0)
        self.rescale_below = TINY_ENTRY * self.matrix.smallest
        dependent = self.factorize()
        if dependent >= 0 or dependent_by_rounding(self.lu) >= 0:
            # The verdict must not hang on the scaler.
            self.matrix.rescale(balancing_exponents(columns), BOOST)
            dependent = self.factorize()
            if dependent < 0:
                dependent = dependent_by_rounding(self.lu)
        if dependent < 0:
            self.start(reason)
        return dependent

    @cython.cfunc
    def factorize(self) -> cython.int:
        """Return a column that had no pivot, or -1."""
        for j in range(self.size):
            self.lu.basic[j] = j
        if self.lu.factorize():
            return self.lu.former[self.size - 1]
        for k in range(self.size):
            self.position_of[self.lu.basic[k]] = k
        return -1

    @cython.cfunc
    def start(self, reason: cython.int) -> cython.int:
        self.schedule.stats.input_nonzeros = self.matrix.nonzeros
        self.schedule.started(reason)
        self.current = True
        return 0
