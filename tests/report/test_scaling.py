"""The advice names the lines that were spoilt, and following it mends the model."""

import numpy as np
import pytest

import pivotry
from pivotry.report.scaling import advise


@pytest.fixture
def matrix():
    rng = np.random.default_rng(0)
    return rng.uniform(0.7, 1.4, (20, 30)) * (rng.random((20, 30)) < 0.3)


def advice(matrix, costs=1, **bounds):
    found, total = advise(pivotry.Model(costs, matrix, **bounds), 100)
    assert total == len(found)
    return {f"{one.kind} {one.name}": one.text for one in found}


def test_a_sound_model_gets_none(matrix):
    assert advice(matrix) == advice(500 * matrix) == advice(np.zeros((0, 2))) == {}


def test_the_line_in_the_wrong_unit_is_blamed_and_not_those_that_cross_it(matrix):
    matrix[3] *= 1e7
    matrix[:, 5] *= 1e-6
    found = advice(matrix)
    assert list(found) == ["row r3", "column x5"]
    assert "Divide them and the row's bounds by 1e7" in found["row r3"]
    assert "multiply the entries and the cost by 1e6, and divide its bounds" in found["column x5"]


def test_rows_of_two_entries_are_not_blamed_for_their_column():
    matrix = np.c_[np.eye(5), np.full(5, 1e8)]
    assert list(advice(matrix)) == ["column x5"]


@pytest.mark.parametrize(("entry", "question"), [(1e8, "big M"), (-1e-13, "be zero")])
def test_a_stray_entry_is_named_by_its_row_and_column(matrix, entry, question):
    matrix[2, 7] = entry
    [(where, text)] = advice(matrix).items()
    assert (where, "column x7" in text, question in text) == ("row r2", True, True)


@pytest.mark.parametrize("switch", [{"integer": [0, 0, 1]}, {"column_upper": [9, 9, 1]}])
def test_a_big_m_on_a_switch_is_not_put_down_to_its_unit(switch):
    found = advice([[1, 1, 0], [1, 0, -1e6], [0, 1, -1e6]], **switch)
    assert list(found) == ["row r1", "row r2"]
    assert all("big M" in text for text in found.values())


def test_huge_costs_and_bounds():
    found = advice(np.ones((1, 3)), [1, 1e12, 0], row_upper=1e15, column_lower=[0, 0, -1e10])
    assert list(found) == ["row r0", "column x1", "column x2"]
    assert "lower bound of -1e10" in found["column x2"]


def test_only_the_most_serious_are_put_in_words():
    found, total = advise(pivotry.Model(1, np.diag(10.0 ** np.arange(12))), 3)
    assert ([one.name for one in found], total) == (["r11", "r10", "r9"], 8)
