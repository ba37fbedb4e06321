"""Make a model of what a reader has collected. Readers keep the objective as one more row."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.model.arrays import Floats, Ints
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model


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


def changed(model: Model, **changes: Any) -> Model:
    """A model like this one, with other values for some arguments of its constructor."""
    arguments = {str(field.alias): getattr(model, field.name) for field in attrs.fields(Model)}
    return Model(**arguments | changes)
