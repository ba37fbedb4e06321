"""The `product-form` basis update."""

import numpy as np

import pivotry


class ProductForm(pivotry.BasisUpdater):
    """Leave L and U alone, and keep one eta matrix for each replaced column.

    After k updates B = L U E1 ... Ek. Each E is the identity but for one column, which is the
    entering column as `ftran` gave it.
    """

    name = "product-form"

    def load(self, factors: pivotry.Factors) -> None:
        super().load(factors)
        self.etas: list[tuple[int, float, np.ndarray, np.ndarray]] = []

    def ftran(self, b: np.ndarray, entering: bool = False) -> np.ndarray:
        x = self.factors.solve(b)
        for position, pivot, rows, values in self.etas:
            if step := x[position] / pivot:
                x[rows] -= step * values
                x[position] = step
                self.work += len(rows)
        return x

    def btran(self, b: np.ndarray, leaving: int = -1) -> np.ndarray:
        y = b.copy()
        for position, pivot, rows, values in reversed(self.etas):
            y[position] = (y[position] - values @ y[rows]) / pivot
        self.work += self.nonzeros - self.factors.nonzeros
        return self.factors.solve(y, "T")

    def update(self, position: int, column: np.ndarray) -> bool:
        rows = np.flatnonzero(column)
        rows = rows[rows != position]
        self.etas.append((position, column[position], rows, column[rows]))
        self.nonzeros += len(rows) + 1
        return True
