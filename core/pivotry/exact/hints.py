"""Which variables take part in a floating-point ray. A wrong guess only costs pivots."""

import numpy as np
from gmpy2 import mpq

from pivotry.model.arrays import Floats, Ints
from pivotry.model.matrix import ColumnMatrix

# A sum that is a smaller share of its terms is taken for zero.
NOISE = 1e-9


def farkas_weights(matrix: ColumnMatrix, ray: Floats) -> dict[int, mpq]:
    """The nonzeros of `[-ray @ matrix, ray]`."""
    sums = _product(matrix.value, matrix.entry_columns(), ray[matrix.index], matrix.shape[1])
    return _nonzeros(np.concatenate((-sums, ray)))


def ray_steps(matrix: ColumnMatrix, ray: Floats) -> dict[int, mpq]:
    """The nonzeros of `[ray, matrix @ ray]`."""
    sums = _product(matrix.value, matrix.index, ray[matrix.entry_columns()], matrix.shape[0])
    return _nonzeros(np.concatenate((ray, sums)))


def _product(entries: Floats, places: Ints, factors: Floats, size: int) -> Floats:
    with np.errstate(all="ignore"):
        terms = entries * factors
        sums, sizes = np.bincount(places, terms, size), np.bincount(places, np.abs(terms), size)
        return np.where(np.abs(sums) > NOISE * sizes, sums, 0.0)


def _nonzeros(values: Floats) -> dict[int, mpq]:
    places = np.flatnonzero(np.isfinite(values) & (values != 0))
    return dict(zip(places.tolist(), map(mpq, values[places].tolist()), strict=True))
