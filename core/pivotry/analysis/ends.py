"""The ranges of one basis, as floating point and then rationals fill them in."""

from __future__ import annotations

from typing import Any

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model

BASIC, AT_LOWER, AT_UPPER, FREE = BasisStatus


class Ends:
    """Everything is by variable: the columns, then the rows.

    `ends` has two numbers for each: the range of a column's cost, or that of the bound which a row
    rests on, or twice the activity of a row that rests on none. NaN is not yet known.

    The basis is optimal while each `room` is not negative. A primal one is a basic variable's
    distance from a bound, and a dual one the reduced cost of a way that a nonbasic one could move.
    Both are given as variables and signs: 1 for a lower bound or a rise, and -1 for the opposite.
    """

    def __init__(self, model: Model, basis: Basis, tolerance: float) -> None:
        self.model, self.tolerance = model, tolerance
        self.lower = lower = np.concatenate((model.column_lower, model.row_lower))
        self.upper = upper = np.concatenate((model.column_upper, model.row_upper))
        self.status = status = _allowed(np.concatenate((basis.columns, basis.rows)), lower, upper)
        self.basic = basic = status == BASIC
        self.rest = np.select([status == AT_LOWER, status == AT_UPPER], [lower, upper], 0.0)
        self.primal_rooms = _rooms(basic & (lower > -np.inf), basic & (upper < np.inf))
        self.dual_rooms = _rooms(~basic & (self.rest < upper), ~basic & (self.rest > lower))
        self.ends = np.full((len(status), 2), np.nan)
        self.sure = np.zeros(len(status), bool)
        self.fault: str | None = None
        """Why these are not the ranges of an optimal basis."""
        is_row = np.arange(len(status)) >= model.shape[1]
        unlimited = np.where(is_row, np.isinf(lower) & np.isinf(upper), ~basic & (lower == upper))
        self.ends[is_row & (status == FREE)] = 0.0
        self.ends[unlimited] = -np.inf, np.inf
        self.sure[unlimited | is_row & (status == FREE)] = True

    def note_violations(self, violations: Floats, sizes: Floats) -> None:
        """A room that is negative within the tolerance counts as zero, as it did in the verdict."""
        if (violations > self.tolerance * np.maximum(np.abs(sizes), 1.0)).any():
            self.fault = "the result's basis is not optimal"


def _allowed(status: Any, lower: Floats, upper: Floats) -> Any:
    """A status that the bounds do not allow gives way to the bound that is nearer to zero."""
    allowed = np.choose(status, [True, lower > -np.inf, upper < np.inf, (lower < 0) & (upper > 0)])
    nearer = np.where(np.abs(lower) <= np.abs(upper), AT_LOWER, AT_UPPER)
    other = np.where(np.isinf(lower) & np.isinf(upper), FREE, nearer)
    return np.where(allowed, status, other).astype(np.int8)


def _rooms(positive: Any, negative: Any) -> tuple[Any, Floats]:
    first, second = np.flatnonzero(positive), np.flatnonzero(negative)
    return np.concatenate((first, second)), np.repeat([1.0, -1.0], [len(first), len(second)])
