"""How far each row is from its bounds."""

import numpy as np

from pivotry.model.arrays import Floats
from pivotry.model.model import Model

# A distance of this share of a row's terms is what rounding leaves of their sum.
ROUNDING = 1e-13
# A row that has a price, or is an equality, must be at its bound. The solve may leave it this far.
FEASIBILITY = 1e-7


def slacks_of(model: Model, x: Floats, activities: Floats, duals: Floats | None) -> Floats:
    """Each row's distance to its nearer bound: zero if it binds, and infinite if it has none."""
    matrix = model.columns
    distances = np.minimum(activities - model.row_lower, model.row_upper - activities)
    terms = np.bincount(
        matrix.index, np.abs(matrix.value * x[matrix.entry_columns()]), len(activities)
    )
    held = model.row_lower == model.row_upper
    if duals is not None:
        held |= duals != 0.0
    noise = np.maximum(ROUNDING * terms, FEASIBILITY * held)
    return np.where(distances <= noise, 0.0, distances)
