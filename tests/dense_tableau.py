"""A basis's tableau and its inverse, in dense NumPy."""

import numpy as np

import pivotry

BASIC, AT_LOWER, AT_UPPER, FREE = pivotry.BasisStatus


def statuses(basis):
    return np.append(basis.columns, basis.rows)


class Dense:
    def __init__(self, model, basis):
        status = statuses(basis)
        self.basic, self.nonbasic = np.flatnonzero(status == BASIC), np.flatnonzero(status != BASIC)
        full = np.hstack([model.matrix.toarray(), -np.eye(model.shape[0])])
        self.rows = np.linalg.solve(full[:, self.basic], full)
        lower = np.append(model.column_lower, model.row_lower)
        upper = np.append(model.column_upper, model.row_upper)
        self.z = np.select([status == AT_LOWER, status == AT_UPPER], [lower, upper], 0.0)
        self.z[self.basic] = -self.rows @ self.z
        costs = np.append(model.costs, np.zeros(model.shape[0]))
        self.prices = costs - costs[self.basic] @ self.rows


def assert_close(actual, expected):
    scale = max(1.0, np.abs(expected).max(initial=0.0))
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9 * scale)


class Inverse(pivotry.BasisUpdater):
    """Keeps the inverse, and fails or gives up when told to."""

    name = "dense-inverse"
    fault = None

    def load(self, factors):
        super().load(factors)
        self.inverse = np.column_stack([factors.solve(unit) for unit in np.eye(factors.size)])

    def ftran(self, b, entering=False):
        return self.inverse @ b

    def btran(self, b, leaving=-1):
        return b @ self.inverse

    def update(self, position, column):
        row = self.inverse[position] / column[position]
        self.inverse -= np.outer(column, row)
        if self.fault == "raises":
            raise RuntimeError("halfway")
        if self.fault == "gives up":
            return False
        self.inverse[position] = row
        return True
