"""Solve a model again and again, with changes in between."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from pivotry.driver.callback import Iteration
from pivotry.driver.run import Progress, Run
from pivotry.driver.solve import finish, require_start
from pivotry.driver.warm import Warm, carry_basis
from pivotry.errors import ModelError, PivotryError
from pivotry.model.basis import Basis
from pivotry.model.editor import COLUMN, ROW, Editor
from pivotry.model.model import Model
from pivotry.model.result import Interrupted, Result
from pivotry.model.selection import Selection
from pivotry.strategy.config import Config, as_config, copy_record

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


class _Turn:
    """Refuses a second user, such as a callback or another thread, while the engine runs."""

    def __init__(self) -> None:
        self.lock = threading.Lock()

    def __enter__(self) -> None:
        if not self.lock.acquire(False):
            raise PivotryError("this Solver is busy: wait until its solve has returned")

    def __exit__(self, *details: object) -> None:
        self.lock.release()


class Solver:
    """Keeps its basis, factors and pricing weights from one solve to the next.

    The arguments are those of `pivotry.solve`. Rows and columns go by index or by name, one or
    many. A rejected change raises `ModelError` and leaves the solver as it was.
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
        self._turn = _Turn()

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
        with self._turn:
            editor, warm = self._editor, self._warm if same_engine else None
            monitor = warm.engine.monitor if warm else None
            record = copy_record(warm.record) if warm and not keys else None
            run = Run(editor.model, config, progress, monitor, record)
            basis = carry_basis(self._basis, editor)
            # Whatever goes wrong from here on, the basis is left to start from.
            self._warm = None
            if not (warm and basis and warm.resume(run, editor, basis)):
                warm = None
            self._basis = basis
            editor.mark()
            try:
                result = finish(run, basis, callback, basis is self._given)
            except Interrupted as interrupted:
                self._basis = interrupted.result.basis
                raise
            self._basis = result.basis
            if same_engine and (work := run.reusable):
                if warm is None:
                    nonzeros = work.engine.problem.nonzeros
                    warm = Warm(work.engine, work.scaling, nonzeros, self._config.to_dict())
                warm.engine, warm.scale = work.engine, work.scaling
                warm.noise, warm.noise_of = run.noise, run.model if run.noise else None
                self._warm = warm
            return result

    def set_costs(self, columns: Selection, values: ArrayLike) -> None:
        with self._turn:
            self._editor.assign(COLUMN, columns, {"costs": values})

    def set_objective(self, *, maximize: bool = _UNCHANGED, constant: float = _UNCHANGED) -> None:
        """Change the objective's sense or its constant. What is left out stays as it is."""
        with self._turn:
            self._editor.set_objective(
                self.model.maximize if maximize is _UNCHANGED else maximize,
                self.model.constant if constant is _UNCHANGED else constant,
            )

    def set_column_bounds(
        self, columns: Selection, lower: ArrayLike = _UNCHANGED, upper: ArrayLike = _UNCHANGED
    ) -> None:
        """A side that is left out stays as it is."""
        self._set_bounds(COLUMN, columns, {"column_lower": lower, "column_upper": upper})

    def set_row_bounds(
        self, rows: Selection, lower: ArrayLike = _UNCHANGED, upper: ArrayLike = _UNCHANGED
    ) -> None:
        """A side that is left out stays as it is."""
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
        with self._turn:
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
        with self._turn:
            return self._editor.add(COLUMN, matrix, values, names)

    def delete_rows(self, rows: Selection) -> None:
        """Later rows move up, and keep their names."""
        with self._turn:
            self._editor.delete(ROW, rows)

    def delete_columns(self, columns: Selection) -> None:
        """Later columns move up, and keep their names."""
        with self._turn:
            self._editor.delete(COLUMN, columns)

    def _set_bounds(self, axis: int, selection: Selection, sides: dict[str, ArrayLike]) -> None:
        for field in tuple(sides):
            if sides[field] is _UNCHANGED:
                del sides[field]
        if not sides:
            raise ModelError("give a lower bound, an upper bound or both")
        with self._turn:
            self._editor.assign(axis, selection, sides)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the model, the config and the basis, and makes its own factors."""
        basis = carry_basis(self._basis, self._editor)
        return type(self), (self.model, self._config), {"_basis": basis}

    def __repr__(self) -> str:
        rows, columns = self.model.shape
        start = "no basis yet" if self._basis is None else "with a basis"
        return f"<Solver: {rows} rows, {columns} columns, {start}>"
