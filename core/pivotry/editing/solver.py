"""Solve a model again and again, with changes in between."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pivotry.driver.callback import Iteration
from pivotry.driver.run import Job, Progress, Run
from pivotry.driver.solve import finish, require_fit, require_start
from pivotry.editing import carry
from pivotry.editing.editor import COLUMN, ROW, Editor
from pivotry.editing.lock import Lock
from pivotry.editing.selection import Selection
from pivotry.editing.tableau import Tableau
from pivotry.editing.warm import Warm
from pivotry.errors import ModelError
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis, BasisStatus, slack_basis
from pivotry.model.model import Model
from pivotry.model.result import Interrupted, Result
from pivotry.strategy.config import Config, as_config

# The keys that an engine does not depend on.
_RUN_KEYS = frozenset(("method", "presolve", "exact", "time_limit", "iteration_limit")) | {
    "primal_tolerance",
    "dual_tolerance",
}


class _Unchanged:
    """Not None, which to some means "no bound" and to others "as it is"."""

    def __repr__(self) -> str:
        return "unchanged"


_UNCHANGED: Any = _Unchanged()


class Solver:
    """Keeps its basis, factors and pricing weights from one solve to the next.

    The arguments are those of `pivotry.solve`. Rows and columns go by index or by name, one or
    many. A rejected change raises `ModelError` and leaves the solver as it was.

    In the tableau a variable goes by name or by number: with n columns, j is column j, and n + i is
    the activity of row i. `x`, `activities`, `objective`, `duals` and `reduced_costs` are those of
    the current basis, which need be neither feasible nor optimal.
    """

    def __init__(
        self,
        model: Model,
        config: Config | Mapping[str, Any] | None = None,
        *,
        basis: Basis | None = None,
        **keys: Any,
    ) -> None:
        require_start(model, basis)
        self._config = as_config(config, **keys)
        self._editor = Editor(model)
        # Both belong to the model as of the editor's last mark.
        self._basis = self._given = basis
        self._warm: Warm | None = None
        # Made on demand, with the engine that it holds. A solve or an edit puts it out of date.
        self._opened: tuple[Tableau, Warm] | None = None
        self._lock = Lock()

    @property
    def model(self) -> Model:
        """The model with all changes so far. Later changes do not touch it."""
        return self._editor.model

    @property
    def config(self) -> Config:
        return self._config

    def solve(
        self,
        *,
        callback: Callable[[Iteration], object] | None = None,
        progress: Callable[[Progress], object] | None = None,
        **keys: Any,
    ) -> Result:
        """Go on from the last basis. Config keys, such as a limit, hold for this solve alone."""
        config = as_config(self._config, **keys) if keys else self._config
        same_engine = _RUN_KEYS.issuperset(keys)
        with self._lock:
            warm = self._warm if same_engine else None
            monitor = warm.job.engine.monitor if warm else None
            run = Run(self._editor.model, config, progress, monitor)
            warm = self._catch_up(run, warm)
            if warm and not keys:
                run.record = warm.record
            basis = self._basis
            given = basis is not None and basis is self._given
            try:
                result = finish(run, basis, callback, given)
            except Interrupted as interrupted:
                self._basis = interrupted.result.basis
                raise
            self._basis = result.basis
            if same_engine and (job := run.reusable):
                self._warm = self._keep(job, warm, None if keys else run.record)
            return result

    def set_costs(self, columns: Selection, values: ArrayLike) -> None:
        """Change the costs of these columns."""
        with self._lock:
            self._editor.assign(COLUMN, columns, {"costs": values})

    def set_objective(self, *, maximize: bool = _UNCHANGED, constant: float = _UNCHANGED) -> None:
        """Change the objective's sense or its constant. What is left out stays as it is."""
        with self._lock:
            self._editor.set_objective(
                self.model.maximize if maximize is _UNCHANGED else maximize,
                self.model.constant if constant is _UNCHANGED else constant,
            )

    def set_column_bounds(
        self, columns: Selection, lower: ArrayLike = _UNCHANGED, upper: ArrayLike = _UNCHANGED
    ) -> None:
        """Change the bounds of these columns. A side that is left out stays as it is."""
        self._set_bounds(COLUMN, columns, {"column_lower": lower, "column_upper": upper})

    def set_row_bounds(
        self, rows: Selection, lower: ArrayLike = _UNCHANGED, upper: ArrayLike = _UNCHANGED
    ) -> None:
        """Change the bounds of these rows. A side that is left out stays as it is."""
        self._set_bounds(ROW, rows, {"row_lower": lower, "row_upper": upper})

    def add_rows(
        self,
        matrix: Any,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        names: Iterable[str] | None = None,
    ) -> range:
        """Append the rows of a dense or sparse matrix, and return their indices.

        One row may also be a vector, or a dict from columns to coefficients.
        """
        with self._lock:
            return self._editor.add(ROW, matrix, {"row_lower": lower, "row_upper": upper}, names)

    def add_columns(
        self,
        costs: ArrayLike,
        matrix: Any,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        names: Iterable[str] | None = None,
    ) -> range:
        """Append the columns of a dense or sparse matrix, and return their indices.

        One column may also be a vector, or a dict from rows to coefficients.
        """
        values = {"costs": costs, "column_lower": lower, "column_upper": upper}
        with self._lock:
            return self._editor.add(COLUMN, matrix, values, names)

    def delete_rows(self, rows: Selection) -> None:
        """Delete these rows. Later ones move up, and keep their names."""
        with self._lock:
            self._editor.delete(ROW, rows)

    def delete_columns(self, columns: Selection) -> None:
        """Delete these columns. Later ones move up, and keep their names."""
        with self._lock:
            self._editor.delete(COLUMN, columns)

    @property
    def basis(self) -> Basis:
        """The current basis, which is that of the slacks until there is another.

        Setting None makes the next solve start afresh, with presolve.
        """
        with self._tableau() as tableau:
            return tableau.basis

    @basis.setter
    def basis(self, basis: Basis | None) -> None:
        with self._lock:
            opened = None if basis is None else self._try_basis(basis)
            self._editor.mark()
            self._opened = opened
            self._basis, self._warm = (opened[0].basis, opened[1]) if opened else (None, None)

    @property
    def x(self) -> Floats:
        with self._tableau() as tableau:
            return tableau.values[: self.model.shape[1]]

    @property
    def activities(self) -> Floats:
        with self._tableau() as tableau:
            return tableau.values[self.model.shape[1] :]

    @property
    def objective(self) -> float:
        return float(self.model.costs @ self.x) + self.model.constant

    @property
    def reduced_costs(self) -> Floats:
        with self._tableau() as tableau:
            return tableau.prices[: self.model.shape[1]]

    @property
    def duals(self) -> Floats:
        with self._tableau() as tableau:
            return tableau.prices[self.model.shape[1] :]

    def tableau_row(self, variable: int | str) -> Floats:
        """The t with 1 at this basic variable and 0 at the others, for which
        `t @ [x, matrix @ x] == 0` whatever x is.
        """
        with self._tableau() as tableau:
            return tableau.row(self._editor.variable(variable))

    def tableau_column(self, variable: int | str) -> Floats:
        """How all variables change as this nonbasic one rises by 1, and the others stay."""
        with self._tableau() as tableau:
            return tableau.column(self._editor.variable(variable))

    def pivot(
        self,
        entering: int | str,
        leaving: int | str,
        *,
        bound: Literal["lower", "upper"] | None = None,
    ) -> None:
        """Exchange a nonbasic variable for a basic one, which comes to rest at `bound`.

        By default that is the bound that it violates, or else the one that it moves towards as the
        entering variable leaves its own. A nonbasic variable that is given twice moves to `bound`.
        """
        with self._tableau() as tableau:
            tableau.pivot(self._editor.variable(entering), self._editor.variable(leaving), bound)
            assert self._opened is not None
            self._basis, self._warm = tableau.basis, self._opened[1]

    def _catch_up(self, run: Run, warm: Warm | None) -> Warm | None:
        """Carry the basis over the edits, and the engine too if it can follow them."""
        basis = self._carried_basis()
        # Whatever goes wrong from here on, the basis is left to start from.
        self._warm = self._opened = None
        if not (warm and basis and warm.resume(run, self._editor, basis)):
            warm = None
        self._basis = basis
        self._editor.mark()
        return warm

    def _carried_basis(self) -> Basis | None:
        return self._basis and carry.basis(self._basis, self._editor.model, *self._editor.origins)

    @contextmanager
    def _tableau(self) -> Iterator[Tableau]:
        with self._lock:
            try:
                if self._opened is None or self._opened[0].model is not self.model:
                    self._opened = self._open_current()
                yield self._opened[0]
            except ModelError:
                raise
            except BaseException:
                # A strategy's fault, or Ctrl-C, may have struck in the middle of an update.
                self._warm = self._opened = None
                raise

    def _open_current(self) -> tuple[Tableau, Warm]:
        monitor = self._warm.job.engine.monitor if self._warm else None
        run = Run(self.model, self._config, None, monitor)
        warm = self._catch_up(run, self._warm)
        tableau, warm = self._open(run, self._basis or slack_basis(self.model), warm)
        # A mere look at the slack basis must not cost the first solve its presolve.
        if self._basis is not None:
            if self._basis is self._given:
                self._given = tableau.basis
            self._basis, self._warm = tableau.basis, warm
        return tableau, warm

    def _open(self, run: Run, basis: Basis, warm: Warm | None) -> tuple[Tableau, Warm]:
        tableau = Tableau(run, basis)
        assert run.reusable is not None
        return tableau, self._keep(run.reusable, warm)

    def _keep(self, job: Job, warm: Warm | None, record: dict[str, Any] | None = None) -> Warm:
        """`warm` is what the run has gone on from, if anything."""
        if warm is None:
            return Warm.of(job, record or self._config.to_dict())
        warm.job = job
        return warm

    def _try_basis(self, basis: Basis) -> tuple[Tableau, Warm]:
        """On an engine of its own, so that a refusal leaves the solver's alone."""
        require_fit(basis, self.model)
        rows = self.model.shape[0]
        basic = np.count_nonzero(np.append(basis.columns, basis.rows) == BasisStatus.BASIC)
        advice = "pivotry.Solver(model, basis=basis) would repair it"
        if basic != rows:
            raise ModelError(f"the basis has {basic} basic variables for {rows} rows: {advice}")
        tableau, warm = self._open(Run(self.model, self._config), basis, None)
        if tableau.engine.repairs:
            raise ModelError(f"the basis is singular: {advice}")
        return tableau, warm

    def _set_bounds(self, axis: int, selection: Selection, sides: dict[str, ArrayLike]) -> None:
        for field in tuple(sides):
            if sides[field] is _UNCHANGED:
                del sides[field]
        if not sides:
            raise ModelError("give a lower bound, an upper bound or both")
        with self._lock:
            self._editor.assign(axis, selection, sides)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the model, the config and the basis, and makes its own factors."""
        basis = self._carried_basis()
        return type(self), (self.model, self._config), {"_basis": basis}

    def __repr__(self) -> str:
        rows, columns = self.model.shape
        start = "no basis yet" if self._basis is None else "with a basis"
        return f"<Solver: {rows} rows, {columns} columns, {start}>"
