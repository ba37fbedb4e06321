"""A point that need not be a vertex, nor feasible."""

import attrs
from numpy.typing import ArrayLike

from pivotry.model.arrays import Floats, as_floats


def _values(data: ArrayLike) -> Floats:
    return as_floats(data, "x")


def _duals(data: ArrayLike | None) -> Floats | None:
    return None if data is None else as_floats(data, "duals")


@attrs.frozen(eq=False)
class Point:
    """What a `Start` may give: a value for each column, and if it has them, a dual for each row.

    The reduced costs are `costs - duals @ matrix`.
    """

    x: Floats = attrs.field(converter=_values)
    duals: Floats | None = attrs.field(default=None, converter=_duals)
