"""Which variables are basic, and at which bound the others rest."""

from enum import IntEnum
from typing import Any

import attrs
import numpy as np

from pivotry.errors import ModelError
from pivotry.model.arrays import Flags, frozen
from pivotry.model.kernels import assemble
from pivotry.model.model import Model


class BasisStatus(IntEnum):
    """Whether a column or a row's activity is basic, and if not, at which bound it rests.

    `FREE` is nonbasic at zero.
    """

    # codes.pxd holds the same numbers.
    BASIC = 0
    AT_LOWER = 1
    AT_UPPER = 2
    FREE = 3
    """Nonbasic at zero, with no bound, or none nearer than 1e8."""


def _as_statuses(data: Any) -> Flags:
    array = np.asarray(data)
    if array.ndim != 1 or (
        array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() > 3)
    ):
        raise ModelError("a basis needs one BasisStatus for each row and each column")
    return frozen(array.astype(np.int8))


@attrs.frozen(repr=False, unsafe_hash=False, slots=False)
class Basis:
    """One `BasisStatus` for each column and each row, in the model's order."""

    columns: Flags = attrs.field(converter=_as_statuses, eq=attrs.cmp_using(eq=np.array_equal))
    rows: Flags = attrs.field(converter=_as_statuses, eq=attrs.cmp_using(eq=np.array_equal))

    @classmethod
    def _trusted(cls, columns: Flags, rows: Flags) -> "Basis":
        """Take over arrays of valid statuses, with no check and no copy."""
        return assemble(cls, {"columns": frozen(columns), "rows": frozen(rows)})

    def __hash__(self) -> int:
        return hash((self.columns.tobytes(), self.rows.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Basis, (self.columns, self.rows)

    def __repr__(self) -> str:
        basic = np.count_nonzero(self.columns == BasisStatus.BASIC)
        return f"<Basis: {len(self.rows)} rows, {basic} of {len(self.columns)} columns basic>"


def slack_basis(model: Model) -> Basis:
    """Columns rest at the bound that is nearer to zero."""
    upper = np.abs(model.column_upper) < np.abs(model.column_lower)
    columns = np.where(upper, BasisStatus.AT_UPPER, BasisStatus.AT_LOWER)
    return Basis(columns, np.full(model.shape[0], BasisStatus.BASIC))
