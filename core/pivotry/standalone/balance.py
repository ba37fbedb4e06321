"""The row scaling that `LU` falls back on. It undoes any scaling of the rows and columns.

It minimizes the sum, over the nonzeros, of (log2 |a[i, j]| + r[i] + c[j]) ** 2. See Curtis and
Reid, "On the automatic scaling of matrices for Gaussian elimination" (1972).
"""

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.model.matrix import ColumnMatrix

# The search ends when each row's mean exponent is this near to zero, or after this many steps.
TOLERANCE = 1e-3
MAX_STEPS = 500


def balancing_exponents(matrix: ColumnMatrix) -> Floats:
    """Binary exponents that bring the entries near one in least squares, then each row's largest.

    The normal equations are solved by conjugate gradients, with the columns eliminated.
    """
    size, rows, columns = matrix.shape[0], matrix.index, matrix.entry_columns()
    lengths = np.diff(matrix.start)[columns]
    widths = np.maximum(np.bincount(rows, minlength=size), 1)

    def row_sums(entries: Floats) -> Floats:
        centred = entries - np.bincount(columns, entries, size)[columns] / lengths
        return np.asarray(np.bincount(rows, centred, size), np.float64)

    logs = np.log2(np.abs(matrix.value))
    exponents, direction, residual, former = np.zeros(size), np.zeros(size), -row_sums(logs), 1.0
    for _ in range(MAX_STEPS):
        means = residual / widths
        if np.abs(means).max(initial=0.0) < TOLERANCE:
            break
        norm = float(means @ residual)
        direction, former = means + norm / former * direction, norm
        change = row_sums(direction[rows])
        step = norm / (direction @ change)
        exponents += step * direction
        residual -= step * change

    logs += exponents[rows]
    tops = np.full(size, -np.inf)
    np.maximum.at(tops, columns, logs)
    logs -= tops[columns]
    tops.fill(-np.inf)
    np.maximum.at(tops, rows, logs)
    return exponents - np.where(np.isfinite(tops), tops, 0.0)
