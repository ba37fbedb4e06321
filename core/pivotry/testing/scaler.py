"""The conformance tests of a `Scaler`."""

from __future__ import annotations

import numpy as np
import pytest

from pivotry.model.arrays import Floats
from pivotry.model.matrix import ColumnMatrix
from pivotry.strategy.scaler import scale_factors
from pivotry.testing.common import Conformance
from pivotry.testing.models import generate

AWKWARD = {
    "no rows": np.zeros((0, 3)),
    "no columns": np.zeros((3, 0)),
    "no entries": np.zeros((2, 3)),
    "one entry": np.array([[-8.0]]),
    "an empty row and column": np.array([[2.0, 0, -3], [0, 0, 0], [5, 0, 7]]),
    "all negative": np.array([[-2.0, -30], [-500, -0.1], [-4, 0]]),
    "a wide range": np.array([[1e-30, 1.0, 0], [1.0, 1e30, 1e-12]]),
}


class ScalerConformance(Conformance):
    """The factors are valid for any matrix, and are multipliers that do not spread the entries."""

    @pytest.mark.parametrize("name", AWKWARD)
    def test_an_awkward_matrix_gets_valid_factors(self, name: str) -> None:
        """The engine's own check raises for anything else."""
        scale_factors(self.create(), ColumnMatrix.from_data(AWKWARD[name]))

    def test_a_badly_scaled_matrix_is_made_no_worse(self) -> None:
        model = generate("badly scaled").model
        rows, columns = scale_factors(self.create(), model.columns)
        matrix = model.matrix.toarray()
        before, after = _spread(matrix), _spread(rows[:, None] * matrix * columns)
        assert after <= before * (1 + 1e-9), "the factors multiply the matrix, not divide it"


def _spread(matrix: Floats) -> float:
    return float(np.log2(np.abs(matrix[matrix != 0])).std())
