"""pandas objects go by their labels."""

import numpy as np
import pytest

from pivotry import Model, ModelError, Solver

pd = pytest.importorskip("pandas")


@pytest.fixture
def solver():
    return Solver(Model([1, 2, 3], np.eye(2, 3), row_names=["p", "q"], column_names=list("abc")))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (pd.Series({"c": 7, "a": 8, "b": 9}), [8, 9, 7]),
        (pd.Series({"c": 7}), [0, 0, 7]),
        (pd.Series({2: 7, 0: 8}), [8, 0, 7]),
        (pd.Series([7, 8, 9]), [7, 8, 9]),
        (pd.Series([7, 8, 9], index=[1, 2, 3]), [7, 8, 9]),
        (pd.Series([7, 8, 9], index=pd.date_range("2030", periods=3)), [7, 8, 9]),
        (pd.DataFrame({"c": [7], "a": [8]}), [8, 0, 7]),
        (pd.DataFrame([[7, 8, 9]], index=["cut"]), [7, 8, 9]),
    ],
)
def test_a_new_row(solver, row, expected):
    solver.add_rows(row, upper=1)
    assert solver.model.matrix.toarray()[2].tolist() == expected


def test_a_new_column(solver):
    solver.add_columns(5, pd.Series({"q": 7, "p": 8}))
    assert solver.model.matrix.toarray()[:, 3].tolist() == [8, 7]


@pytest.mark.parametrize(
    ("names", "order"), [(None, [0, 1]), (["new", "newer"], [0, 1]), (iter("vu"), [1, 0])]
)
def test_new_lines_and_their_values_are_matched(solver, names, order):
    table = pd.DataFrame({"u": {"q": 1, "p": 2}, "v": {"q": 3, "p": 4}})
    costs, upper = pd.Series({"v": 6, "u": 5}), pd.Series({"u": 7, "v": 8})
    solver.add_columns(costs, table, upper=upper, names=names)
    model = solver.model
    added = np.vstack([model.costs, model.column_upper, model.matrix.toarray()])[:, 3:]
    assert added[:, order].tolist() == [[5, 6], [7, 8], [2, 4], [1, 3]]


def test_new_rows_and_their_bounds_are_matched(solver):
    table = pd.DataFrame({"b": {"u": 1, "v": 2}})
    solver.add_rows(table, lower=pd.Series({"v": 6, "u": 5}))
    assert solver.model.row_lower[2:].tolist() == [5, 6]
    assert solver.model.matrix.toarray()[2:].tolist() == [[0, 1, 0], [0, 2, 0]]


SORTED = pd.DataFrame({"name": list("bca"), "place": [1, 2, 0], "cost": [8, 9, 7]}, index=[2, 0, 1])
PRICES = pd.Series({"c": 9, "a": 7, "b": 8})


@pytest.mark.parametrize(
    ("selection", "values", "expected"),
    [
        (slice(None), PRICES, [7, 8, 9]),
        (["a", "b", "c"], PRICES, [7, 8, 9]),
        (PRICES.index, PRICES, [7, 8, 9]),
        ([2, 0], PRICES, [7, 2, 9]),
        (1, PRICES, [1, 8, 3]),
        (PRICES > 7, PRICES, [1, 8, 9]),
        (pd.Series({2: True, 0: False, 1: False}), 0, [1, 2, 0]),
        (slice(None), pd.Series({2: 9, 0: 7, 1: 8}), [7, 8, 9]),
        ([1, 0], pd.Series([8, 7]), [7, 8, 3]),
        ([1, 0], pd.Series([8, 7], index=[10, 20]), [7, 8, 3]),
        (SORTED.place, SORTED.cost, [7, 8, 9]),
        (list(SORTED.name), SORTED.cost, [7, 8, 9]),
    ],
)
def test_values_beside_a_selection(solver, selection, values, expected):
    solver.set_costs(selection, values)
    assert solver.model.costs.tolist() == expected


def test_bounds_and_deletion(solver):
    solver.set_row_bounds(["p", "q"], upper=pd.Series({"q": 5, "p": 4}))
    solver.set_column_bounds(slice(None), -PRICES, PRICES)
    solver.delete_columns(PRICES > 8)
    assert solver.model.by_name("row_upper") == {"p": 4, "q": 5}
    assert solver.model.by_name("column_lower") == {"a": -7, "b": -8}


def test_text_labels_that_name_nothing_go_by_position(solver):
    products = pd.Series({"tea": 9, "rice": 7, "oil": 8})
    solver.set_costs(slice(None), products)
    solver.set_column_bounds(products > 8, upper=5)
    solver.add_rows(products)
    solver.add_rows(products.to_frame("cut").T)
    assert solver.model.costs.tolist() == [9, 7, 8]
    assert (solver.model.column_upper == 5).tolist() == [True, False, False]
    assert solver.model.matrix.toarray()[2:].tolist() == [[9, 7, 8]] * 2


def test_labels_that_spell_the_names():
    solver = Solver(Model([0, 0], np.zeros((0, 2)), column_names=["2030", "2040"]))
    years = pd.Series({2040: 4, 2030: 3})
    solver.set_costs(slice(None), years)
    solver.add_rows(years)
    assert solver.model.costs.tolist() == solver.model.matrix.toarray()[0].tolist() == [3, 4]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda s: s.add_rows(pd.Series({"a": 1, "b": 1, "C": 1})),
            "no column named 'C'.*to_numpy",
        ),
        (lambda s: s.add_rows(pd.Series([1, 2], index=["a", "a"])), "'a' is given twice"),
        (lambda s: s.add_rows(pd.Series([1, 2])), "shape"),
        (lambda s: s.add_rows(pd.DataFrame([{"a": 1}, {"b": 1}])), "NaN"),
        (lambda s: s.set_costs(["a"], PRICES[["c"]]), "labels of costs lack 'a'"),
        (lambda s: s.set_costs(["a", "b"], PRICES[["a", "c"]]), "labels of costs lack 'b'"),
        (lambda s: s.set_costs(["a", "b"], PRICES[["a", "b", "a"]]), "repeat 'a'"),
        (lambda s: s.add_rows(np.eye(3), upper=PRICES, names=list("abd")), "of upper lack 'd'"),
    ],
)
def test_labels_that_do_not_fit_change_nothing(solver, change, message):
    before = solver.model
    with pytest.raises(ModelError, match=message):
        change(solver)
    assert solver.model is before


@pytest.mark.parametrize("named", [False, True])
def test_the_data_of_a_model_are_matched(named):
    table = pd.DataFrame({"a": {"p": 1, "q": 2}, "b": {"p": 3, "q": 4}, "c": {"p": 5, "q": 6}})
    sides, marks = pd.Series({"q": 20, "p": 10}), PRICES > 8
    names = {"row_names": ["p", "q"], "column_names": list("abc")} if named else {}
    shuffled = table.iloc[::-1, ::-1] if named else table
    model = Model(PRICES, shuffled, -sides, sides, -PRICES, PRICES, integer=marks, **names)
    prices, limits = np.array([7, 8, 9]), np.array([10, 20])
    vectors = -limits, limits, -prices, prices
    assert model == Model(prices, table.to_numpy(), *vectors, integer=prices > 8, **names)
