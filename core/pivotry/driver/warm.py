"""What one solve leaves for the next, and how it follows rows and columns that come and go."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.driver.run import Run
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.editor import COLUMN, ROW, Editor
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.problem import Problem
from pivotry.model.selection import Places
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem

# A new line whose factor would lie beyond this, or its inverse, is left to the scaler.
EXTREME_FACTOR = 1e30


def carry_basis(basis: Basis | None, editor: Editor) -> Basis | None:
    """New rows are basic, which keeps the duals. New columns rest at the bound nearer to zero."""
    rows, columns = editor.origins
    if basis is None or (rows is None and columns is None):
        return basis
    column_status = _carry(basis.columns, columns, BasisStatus.AT_LOWER)
    if columns is not None:
        model = editor.model
        upper_is_nearer = np.abs(model.column_upper) < np.abs(model.column_lower)
        column_status[(columns < 0) & upper_is_nearer] = BasisStatus.AT_UPPER
    return Basis(column_status, _carry(basis.rows, rows, BasisStatus.BASIC))


@attrs.define
class Warm:
    """An engine with its row and column factors.

    `credit` is how many more nonzeros may be added before the scaler is asked again. It starts
    as the number that the scaler saw, so scaling costs a bounded amount for each nonzero.
    """

    engine: Engine
    scale: tuple[Floats, Floats]
    credit: int

    def resume(self, run: Run, editor: Editor, basis: Basis) -> bool:
        """Give the run an engine for its model, or return False if it had better start afresh."""
        problem, engine = Problem.from_model(run.model), self.engine
        rows, columns = editor.origins
        if rows is None and columns is None:
            engine.set_vectors(problem)
            run.resume(engine, self.scale)
            return True
        scale = self._extend_scale(problem.matrix, rows, columns, run.config.scaler.name != "none")
        if scale is None:
            return False

        # The variables are the columns and then the rows. `number` takes old ones to new ones.
        slacks = editor.origin(ROW)
        slacks = np.where(slacks < 0, -1, slacks + engine.problem.columns)
        origin = np.concatenate((editor.origin(COLUMN), slacks))
        number = np.full(engine.problem.columns + engine.problem.rows + 1, -1, np.int32)
        number[origin] = np.arange(len(origin))
        basic = number[engine.basic]
        weights = np.ones(len(origin) + 1)
        weights[basic] = engine.weights()

        if rows is None and basic.min(initial=0) >= 0:
            engine.set_columns(ScaledProblem(problem, *scale), basis.columns, basis.rows, basic)
            run.resume(engine, scale)
        else:
            engine = run.start_engine(problem, basis, scale=scale)
        engine.set_weights(weights)
        return True

    def _extend_scale(
        self, matrix: ColumnMatrix, rows: Places | None, columns: Places | None, wanted: bool
    ) -> tuple[Floats, Floats] | None:
        """Old lines keep their factors, and the largest entry of each new one comes near 1."""
        row_factors = _carry(self.scale[0], rows, 1.0)
        column_factors = _carry(self.scale[1], columns, 1.0)
        # New lines come last, so the entries of new columns do too.
        old_rows = matrix.shape[0] if rows is None else np.count_nonzero(rows >= 0)
        old_columns = matrix.shape[1] if columns is None else np.count_nonzero(columns >= 0)
        first = matrix.start[old_columns]
        if wanted and old_rows < matrix.shape[0]:
            entries = np.flatnonzero(matrix.index[:first] >= old_rows)
            crossing = column_factors[matrix.start.searchsorted(entries, "right") - 1]
            lines = matrix.index[entries] - old_rows
            if not self._equilibrate(
                row_factors[old_rows:], lines, matrix.value[entries], crossing
            ):
                return None
        if wanted and old_columns < matrix.shape[1]:
            start = matrix.start[old_columns:]
            lines = np.arange(len(start) - 1).repeat(start[1:] - start[:-1])
            crossing = row_factors[matrix.index[first:]]
            factors = column_factors[old_columns:]
            if not self._equilibrate(factors, lines, matrix.value[first:], crossing):
                return None
        return row_factors, column_factors

    def _equilibrate(
        self, factors: Floats, lines: NDArray[Any], values: Floats, crossing: Floats
    ) -> bool:
        """Set `factors` to powers of two, from each entry's line, value and other factor."""
        self.credit -= len(values)
        largest = np.zeros(len(factors))
        with np.errstate(over="ignore", under="ignore"):
            np.maximum.at(largest, lines, np.abs(values) * crossing)
        largest[largest == 0.0] = 1.0
        if self.credit < 0 or largest.max() > EXTREME_FACTOR or largest.min() < 1 / EXTREME_FACTOR:
            return False
        np.ldexp(2.0, -np.frexp(largest)[1], out=factors)
        return True


def _carry(values: NDArray[Any], origin: Places | None, fill: float) -> NDArray[Any]:
    """Each line's value from before, and `fill` for the new ones."""
    if origin is None:
        return values
    padded = np.empty(len(values) + 1, values.dtype)
    padded[:-1], padded[-1] = values, fill
    return padded[origin]
