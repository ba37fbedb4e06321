import numpy as np
import pytest

import pivotry
from pivotry.model.matrix import ColumnMatrix
from pivotry.strategy.scaler import scale_factors
from pivotry_plugins.scalers.max import Max

MATRIX = ColumnMatrix.from_data([[4.0, 0.0, 1e-3], [0.0, 8.0, 1e3]])


class Answering(pivotry.Scaler):
    name = "answering"

    def __init__(self, answer):
        self.answer = answer

    def factors(self, matrix):
        return self.answer


def test_an_answer_is_copied_into_doubles():
    given = np.array([1.0, 2.0, 3.0])
    rows, columns = scale_factors(Answering(([1, 2], given)), MATRIX)
    given[:] = 0
    assert rows.dtype == np.float64
    assert (rows.tolist(), columns.tolist()) == ([1, 2], [1, 2, 3])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "must return .row factors, column factors."),
        (([1, 1], [1, 1, 1], [1]), "must return"),
        (([1, 1, 1], [1, 1]), r"shapes \(3,\) and \(2,\)"),
        (([[1], [1]], [1, 1, 1]), "shapes"),
        (([1, 0], [1, 1, 1]), "0.0 for row 1"),
        (([1, 1], [1, 1, np.nan]), "nan for column 2"),
        (([1, 1], [-1, 1, 1]), "-1.0 for column 0"),
        (([np.inf, 1], [1, 1, 1]), "inf for row 0"),
        (([1j, 1], [1, 1, 1]), "complex"),
    ],
)
def test_a_bad_answer_is_reported_with_the_scaler(answer, message):
    with pytest.raises(pivotry.PluginError, match=f"scaler 'answering' .*{message}"):
        scale_factors(Answering(answer), MATRIX)


@pytest.mark.parametrize(
    "answer",
    [
        ([1, 1e200], [1, 1e200, 1]),
        ([1e-200, 1], [1, 1, 1e-200]),
        ([1e-310, 1], [1e300, 1, 1e300]),
        ([1e300, 1], [1e-310, 1, 1]),
    ],
)
def test_factors_that_leave_the_range_of_doubles_are_not_used(answer):
    rows, columns = scale_factors(Answering(answer), MATRIX)
    assert (rows.tolist(), columns.tolist()) == ([1, 1], [1, 1, 1])


def test_the_matrix_cannot_be_changed():
    class Meddler(pivotry.Scaler):
        def factors(self, matrix):
            matrix.data *= 2

    with pytest.raises(pivotry.PluginError, match=r"'Meddler' .* raised ValueError.*read-only"):
        scale_factors(Meddler(), MATRIX)


def test_a_scaler_without_its_method_is_told_so():
    class Empty(pivotry.Scaler):
        pass

    with pytest.raises(pivotry.PluginError, match="must define factors"):
        scale_factors(Empty(), MATRIX)


def test_an_override_of_a_built_in_is_called_and_can_call_it():
    class Halved(Max):
        def factors(self, matrix):
            rows, columns = super().factors(matrix)
            return rows / 2, columns

    rows, _ = scale_factors(Halved(power_of_two=False), MATRIX)
    assert rows.tolist() == [1 / 8, 1 / 2000]
