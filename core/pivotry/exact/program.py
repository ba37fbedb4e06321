"""The model in rationals: minimize `costs @ z` with `[matrix, -I] @ z = 0` and z within bounds."""

import numpy as np

from pivotry.exact.meter import Meter
from pivotry.exact.vectors import ONE, ZERO, decimal_columns, decimals
from pivotry.model.model import Model


class Program:
    """Variable j is column j, and variable n + i the activity of row i. A missing bound is None."""

    def __init__(self, model: Model, meter: Meter) -> None:
        self.meter = meter
        self.m, self.n = model.shape
        self.costs = decimals(-model.costs if model.maximize else model.costs, meter)
        self.costs += [ZERO] * self.m
        self.lower = decimals(np.concatenate((model.column_lower, model.row_lower)), meter)
        self.upper = decimals(np.concatenate((model.column_upper, model.row_upper)), meter)
        self.columns = decimal_columns(model.columns, meter)
        minus_one = -ONE
        self.columns += [{i: minus_one} for i in range(self.m)]
