"""Make a model of what a reader has collected. Readers keep the objective as one more row."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.formats.faults import quote
from pivotry.formats.numerals import INFINITY
from pivotry.model.arrays import INFINITE_BOUND, Floats, Ints
from pivotry.model.kernels import largest_finite
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model
from pivotry.model.rounding import made_infinite, means_no_bound


def select_rows(start: Ints, index: Ints, value: Floats, kept: NDArray[np.bool_]) -> ColumnMatrix:
    """The matrix of the `kept` rows, without its zeros."""
    stays = kept.take(index) & (value != 0)
    new_start = start - np.flatnonzero(~stays).searchsorted(start)
    new_row = np.cumsum(kept, dtype=np.int32) - np.int32(1)
    shape = (int(np.count_nonzero(kept)), len(start) - 1)
    return ColumnMatrix(shape, new_start.astype(np.int32), new_row[index[stays]], value[stays])


def dense_row(start: Ints, index: Ints, value: Floats, row: int) -> Floats:
    entries = np.flatnonzero(index == row)
    dense = np.zeros(len(start) - 1)
    dense[start.searchsorted(entries, side="right") - 1] = value[entries]
    return dense


def names_where(names: list[str] | tuple[str, ...], mask: NDArray[Any]) -> list[str]:
    return [names[k] for k in np.flatnonzero(mask).tolist()]


def make_infinite(what: str, names: Sequence[str], lower: Floats, upper: Floats) -> list[str]:
    """Make the huge bounds infinite, in place. Warn of the first that was not meant to be."""
    warnings = []
    for bounds, side in ((lower, -1), (upper, 1)):
        if largest_finite(bounds) < INFINITE_BOUND:
            continue
        huge = np.flatnonzero((np.abs(bounds) >= INFINITE_BOUND) & np.isfinite(bounds))
        values, first = np.unique(bounds[huge], return_index=True)
        for k, value in sorted(zip(huge[first].tolist(), values.tolist(), strict=True)):
            # In `x >= 1e21` a power of ten cannot mean "no bound".
            if not means_no_bound(value) or (value * side < 0 and abs(value) != float(INFINITY)):
                warnings.append(made_infinite(f"a bound of {what} {quote(names[k])}", value))
                break
        bounds[huge] = np.copysign(np.inf, bounds[huge])
    return warnings[:1]


def changed(model: Model, **changes: Any) -> Model:
    """A model like this one, with other values for some arguments of its constructor."""
    arguments = {str(field.alias): getattr(model, field.name) for field in attrs.fields(Model)}
    return Model(**arguments | changes)
