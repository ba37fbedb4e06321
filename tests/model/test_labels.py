"""pandas objects go by their labels."""

import copy
import pickle
from contextlib import nullcontext

import attrs
import numpy as np
import pytest

from pivotry import Model, ModelError, Solver, linprog

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error")


def by_position():
    return pytest.warns(UserWarning, match="by position")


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
    with by_position() if names == ["new", "newer"] else nullcontext():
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


def test_text_labels_that_name_nothing_go_by_position_with_a_warning(solver):
    products = pd.Series({"tea": 9, "rice": 7, "oil": 8})
    for change in (
        lambda: solver.set_costs(slice(None), products),
        lambda: solver.set_column_bounds(products > 8, upper=5),
        lambda: solver.add_rows(products),
        lambda: solver.add_rows(products.to_frame("cut").T),
    ):
        before = solver.model
        with pytest.raises(UserWarning, match="by position"):  # as warnings are errors here
            change()
        assert solver.model is before
        with by_position() as caught:
            change()
        assert [warning.filename for warning in caught] == [__file__]
        assert str(caught[0].message) in solver.solve().warnings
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
            "no column named 'C', though there is 'c'.*to_numpy",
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


USE = pd.DataFrame({"chairs": [1, 2], "tables": [4, 3]}, index=["wood", "labour"])
PROFIT, STOCK = pd.Series({"tables": 50, "chairs": 20}), pd.Series({"labour": 60, "wood": 40})


def workshop(profit=PROFIT, use=USE, stock=STOCK, **keys):
    return Model(profit, use, row_upper=stock, maximize=True, **keys)


@pytest.mark.parametrize(
    "again",
    [
        Solver,
        lambda model: Solver(pickle.loads(pickle.dumps(model))),
        lambda model: Solver(attrs.evolve(model, name="other")),
        lambda model: Solver(attrs.evolve(model, costs=PROFIT)),
        lambda model: copy.deepcopy(Solver(model)),
    ],
)
def test_the_series_that_a_model_was_built_from_changes_nothing(again):
    solver = again(workshop())
    assert solver.solve().objective == 680
    solver.set_costs(slice(None), PROFIT)
    solver.set_row_bounds(STOCK.index, upper=STOCK)
    solver.set_costs("chairs", PROFIT)
    result = solver.solve()
    assert (result.objective, result.warnings) == (680, ())
    assert result.model.column_names == ("x0", "x1")


def test_labels_are_kept_in_plain_types_and_do_not_tell_models_apart():
    dated = USE.set_axis(pd.date_range("2030", periods=2))
    assert b"pandas" not in pickle.dumps(workshop(use=dated, stock=1))
    assert workshop() == workshop([20, 50], USE.to_numpy(), [40, 60])
    assert attrs.evolve(workshop(), matrix=[[1, 1]], row_lower=0, row_upper=1)._labels[0] == ()


def test_labels_follow_their_lines_through_additions_and_deletions():
    solver = Solver(workshop())
    solver.add_columns(1, [1, 1])
    solver.add_columns(pd.Series({"stools": 2}), pd.DataFrame({"stools": STOCK}))
    solver.add_columns(3, {"labour": 5}, names="desks")
    solver.delete_columns("chairs")
    prices = pd.Series({"desks": 9, "stools": 8, "chairs": 0, "x2": 7, "tables": 6})
    solver.set_costs(slice(None), prices)
    solver.add_rows(pd.DataFrame({"stools": {"cut": 1}, "tables": {"cut": 2}}))
    solver.delete_rows(pd.Series({"cut": False, "wood": True, "labour": False}, dtype=object))
    solver.set_row_bounds(slice(None), upper=pd.Series({"cut": 1, "labour": 2}))
    assert solver.model.costs.tolist() == [6, 7, 8, 9]
    assert solver.model.matrix.toarray().tolist() == [[3, 1, 60, 5], [2, 0, 1, 0]]
    assert solver.model.row_upper.tolist() == [2, 1]
    with pytest.raises(ModelError, match="no column named 'chairs'"):
        solver.add_rows(PROFIT)


@pytest.mark.parametrize(
    "labels",
    [
        [2030, 2040, 2050],
        [1, 2, 3],
        [2, 0, 1],
        ["x1", "x2", "x3"],
        pd.date_range("2030", periods=3),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
    ids=str,
)
def test_labels_of_any_type_are_remembered(labels):
    costs = pd.Series([7, 8, 9], labels)
    solver = Solver(Model(0, pd.DataFrame(np.ones((1, 3)), columns=labels)))
    solver.set_costs(slice(None), costs.iloc[::-1])
    solver.add_rows(costs.iloc[::-1])
    solver.set_column_bounds(costs.index[2:], upper=costs)
    assert solver.model.costs.tolist() == solver.model.matrix.toarray()[1].tolist() == [7, 8, 9]
    assert solver.model.column_upper.tolist() == [np.inf, np.inf, 9]


def test_labels_that_are_also_default_names():
    solver = Solver(Model(0, pd.DataFrame({"x1": [1], "x2": [1]})))
    solver.set_costs(0, pd.Series({"x0": 5, "x1": 6}))  # as from `Result.to_pandas`
    assert solver.model.costs.tolist() == [5, 0]
    solver = Solver(Model(0, pd.DataFrame({"x1": [1], "x0": [1]})))
    with pytest.warns(UserWarning, match="fit in two ways"):
        solver.set_costs(slice(None), pd.Series({"x0": 5, "x1": 6}))
    with pytest.warns(UserWarning, match="taken as the name of column 0"):
        solver.set_column_bounds("x0", upper=1)
    assert solver.model.costs.tolist() == [6, 5]
    assert solver.model.column_upper.tolist() == [1, np.inf]


def test_labels_are_remembered_beside_names_that_replace_them():
    with by_position():
        solver = Solver(workshop(column_names=["make_chairs", "make_tables"]))
    solver.set_costs(slice(None), PROFIT + 1)
    assert solver.model.by_name() == {"make_chairs": 21, "make_tables": 51}


@pytest.mark.parametrize("spell", [str.upper, " {} ".format, "\xa0".join])
def test_case_and_blanks_do_not_matter(spell):
    solver = Solver(workshop(PROFIT.rename(spell), stock=STOCK.rename(spell)))
    assert solver.model == workshop()
    solver.set_costs(slice(None), PROFIT.rename(spell))
    solver.add_rows(PROFIT.rename(spell))
    assert solver.model.costs.tolist() == solver.model.matrix.toarray()[2].tolist() == [20, 50]


def test_labels_that_only_case_tells_apart_are_not_guessed():
    solver = Solver(Model(0, pd.DataFrame({"Co": [1], "CO": [1]})))
    solver.set_costs(slice(None), pd.Series({"CO": 1, "Co": 2}))
    assert solver.model.costs.tolist() == [2, 1]
    with pytest.raises(ModelError, match="'co' in matrix may mean 'Co' or 'CO'"):
        solver.add_rows(pd.Series({"co": 1}))


@pytest.mark.parametrize("named", [False, True])
def test_named_levels_are_matched_in_any_order(named):
    arcs = pd.MultiIndex.from_tuples([("a", "b"), ("b", "a")], names=["from", "to"])
    costs = pd.Series([1, 2], arcs)
    names = list(map(str, arcs)) if named else None
    with pytest.warns(UserWarning, match="two ways") if named else nullcontext():
        model = Model(costs.swaplevel(), pd.DataFrame([[1, 1]], columns=arcs), column_names=names)
    assert model.costs.tolist() == [1, 2]


def test_rows_may_have_the_labels_of_the_columns_turned_round():
    arcs = pd.MultiIndex.from_tuples([("a", "b"), ("a", "c")])
    solver = Solver(Model(pd.Series(1, arcs), [[1, 1]]))
    solver.add_rows(pd.DataFrame(np.eye(2), arcs.swaplevel(), arcs[::-1]))
    assert solver.model.matrix.toarray()[1:].tolist() == [[0, 1], [1, 0]]


def test_unnamed_levels_in_another_order_are_an_error():
    costs = pd.Series([1, 2], pd.MultiIndex.from_tuples([("a", 1), ("b", 1)]))
    with pytest.raises(ModelError, match="levels of costs seem to be in another order"):
        Solver(Model(costs, [[1, 1]])).set_costs(slice(None), costs.swaplevel())


@pytest.mark.parametrize(
    "make",
    [
        lambda: workshop(use=USE.T),
        lambda: workshop(use=USE.T, stock=1),
        lambda: workshop(1, USE.T, 1, column_names=USE.columns),
        lambda: Solver(workshop()).add_rows(USE.T),
        lambda: Solver(workshop()).add_columns(1, USE.T),
        lambda: Solver(workshop()).add_columns(1, [USE.chairs, USE.tables]),
        lambda: Solver(workshop()).add_rows(STOCK),
        lambda: Solver(workshop()).set_costs(slice(None), STOCK),
        lambda: Solver(workshop()).delete_rows(PROFIT > 30),
    ],
)
def test_transposed_data_are_an_error(make):
    with pytest.raises(ModelError, match="transposed"):
        make()


def test_a_list_of_series_is_a_table():
    rows = [USE.loc["wood"], USE.loc["labour"].iloc[::-1]]
    assert workshop(use=rows) == workshop()
    solver = Solver(workshop())
    solver.add_rows([PROFIT, [1, 2]])
    assert solver.model.matrix.toarray()[2:].tolist() == [[20, 50], [2, 1]]


def test_the_columns_of_one_table_stay_together_when_one_is_sorted(solver):
    table = SORTED.set_axis([10, 30, 20])
    solver.set_costs(table.place, table.cost.sort_values())
    assert solver.model.costs.tolist() == [7, 8, 9]
    model = Model(table.cost.sort_values(), np.ones((1, 3)), column_names=table.name)
    assert model.by_name() == {"a": 7, "b": 8, "c": 9}
    limits = pd.Series([2, 1])
    model = Model(1, pd.DataFrame(np.eye(2)), row_upper=limits.sort_values())
    assert model.row_upper.tolist() == [2, 1]


@pytest.mark.parametrize(
    "make",
    [
        lambda: workshop(pd.Series({"tea": 1, "rice": 2})),
        lambda: workshop(pd.Series({10: 1, 20: 2})),
        lambda: workshop(use=USE.T.set_axis([0, 1], axis=1), stock=1),
        lambda: Model(1, pd.DataFrame(np.eye(2), [1, 0]), row_upper=pd.Series([1, 2])),
        lambda: Solver(workshop()).add_rows(pd.DataFrame(np.eye(2), PROFIT.index)),
        lambda: Solver(workshop()).set_costs([0, 1], pd.Series({10: 1, 20: 2})),
        lambda: Solver(workshop()).add_rows(pd.Series({10: 1, 20: 2})),
        lambda: Solver(workshop()).set_costs(["x0", "x1"], pd.Series({"tea": 1, "rice": 2})),
        lambda: Solver(Model(pd.Series({1: 1, 2: 2}), [[1, 1]])).add_rows(pd.Series({2: 1, 3: 2})),
    ],
)
def test_labels_are_not_passed_over_in_silence(make):
    with by_position():
        make()


def test_integer_labels_beside_names_may_be_the_rows_of_another_table():
    solver = Solver(Model(pd.Series({1: 0, 2: 0}), [[1, 1]]))
    with pytest.warns(UserWarning, match="beside names"):
        solver.set_costs(["x0", "x1"], pd.Series({2: 5, 1: 6}))
    assert solver.model.costs.tolist() == [6, 5]


def test_a_label_that_repeats_is_not_guessed():
    solver = Solver(workshop())
    solver.add_rows(USE)
    for change in (
        lambda: solver.delete_rows("wood"),
        lambda: solver.add_columns(1, STOCK),
        lambda: solver.set_row_bounds(slice(None), upper=STOCK),
    ):
        with pytest.raises(ModelError, match=r"several rows have|labels that repeat"):
            change()


def test_linprog_goes_by_position_as_scipy_does_and_warns_if_labels_disagree():
    from scipy.optimize import OptimizeWarning

    c, b = -PROFIT[USE.columns], STOCK[USE.index]
    assert linprog(c, USE, b, bounds=pd.Series({"low": 0, "high": 99})).fun == -680
    bounds = pd.DataFrame({"low": 0, "high": PROFIT})
    for given in (
        (-PROFIT, USE, b),
        (c, USE, STOCK),
        (c, USE.T, b),
        (c, [PROFIT, PROFIT], [1, 1]),
        (c, USE, b, None, None, bounds),
        (c, None, None, USE, STOCK),
        (c, pd.DataFrame(np.eye(2), columns=c.index), pd.Series([2, 1]).sort_values()),
    ):
        with pytest.warns(OptimizeWarning, match="by position"):
            answer = linprog(*given)
        assert answer.result.model.costs.tolist() == given[0].tolist()
