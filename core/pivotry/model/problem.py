"""The bare arrays that presolve, scaling and the simplex method pass along."""

import attrs

from pivotry.model.arrays import Flags, Floats
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model


@attrs.define(eq=False)
class Problem:
    """Minimize `costs @ x + constant` within the bounds. Nothing is checked or copied."""

    matrix: ColumnMatrix
    costs: Floats
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats
    constant: float = 0.0

    @classmethod
    def from_model(cls, model: Model) -> "Problem":
        return cls(
            model.columns,
            -model.costs if model.maximize else model.costs,
            model.row_lower,
            model.row_upper,
            model.column_lower,
            model.column_upper,
            -model.constant if model.maximize else model.constant,
        )


@attrs.define(eq=False)
class Vertex:
    """A basic solution of a `Problem`. Its reduced costs are `costs - duals @ matrix`."""

    x: Floats
    duals: Floats
    column_status: Flags
    row_status: Flags
