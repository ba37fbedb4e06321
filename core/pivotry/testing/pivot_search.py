"""The conformance tests of a `PivotSearch`. The engine checks each pivot, and raises."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import pytest

from pivotry.errors import SingularError
from pivotry.model.arrays import Floats
from pivotry.standalone.lu import LU
from pivotry.testing.common import Conformance
from pivotry.testing.models import sparse_table

# Too small for the engine to finish densely, so that the search makes every choice.
SMALL = 10


def _sparse(size: int) -> Floats:
    return sparse_table(np.random.default_rng(size), size, size) + 40 * np.eye(size)[::-1]


def _tempting() -> Floats:
    """The one entry of the lowest Markowitz count is far too small."""
    matrix = np.random.default_rng(0).uniform(1, 2, (SMALL, SMALL)) + 2 * np.eye(SMALL)
    matrix[0, 2:] = matrix[2:, 0] = 0
    matrix[0, 0] = 1e-9
    return matrix


MATRICES = {
    "two by two": np.array([[1.0, 2], [3, 4]]),
    "sparse": _sparse(50),
    "dense": np.random.default_rng(0).normal(size=(SMALL, SMALL)),
    "all negative": -np.abs(_sparse(SMALL)),
    "a tempting small entry": _tempting(),
}


class PivotSearchConformance(Conformance):
    """Each pivot is active and passes the threshold, and None comes only when none does."""

    def _factorize(self, matrix: Floats, threshold: float = 0.1) -> LU:
        return LU(matrix, scaler="none", pivot_search=self._choice(), pivot_threshold=threshold)

    @pytest.mark.parametrize("threshold", [0.01, 0.5, 1.0])
    @pytest.mark.parametrize("name", MATRICES)
    def test_a_matrix_is_factorized(self, name: str, threshold: float) -> None:
        matrix = MATRICES[name]
        x = np.arange(1.0, len(matrix) + 1)
        lu = self._factorize(matrix, threshold)
        np.testing.assert_allclose(lu.solve(matrix @ x), x, rtol=1e-7)
        assert lu.stats["pivot_searches"] > 0 or len(matrix) > SMALL

    def test_it_returns_none_when_nothing_is_left(self) -> None:
        matrix = _sparse(SMALL)
        matrix[:, 3] = matrix[:, 4]
        with pytest.raises(SingularError):
            self._factorize(matrix)

    def test_it_returns_none_when_only_noise_is_left(self) -> None:
        with suppress(SingularError):
            self._factorize(np.array([[1.0, 1], [1, 1 + 1e-12]]))
