import json
import pickle

import attrs
import highspy
import numpy as np
import pytest

import pivotry
from highs_models import load_into_highs
from pivotry import BasisStatus
from public_models import public

INF = np.inf


def random_model(seed):
    """Feasible and bounded, with every kind of row and column, and badly scaled."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(3, 9, 2)
    rows, columns = 10.0 ** rng.uniform(-1, 1, m), 10.0 ** rng.uniform(-1, 1, n)
    matrix = rng.normal(size=(m, n)) * (rng.random((m, n)) < 0.7) * np.outer(rows, columns)
    x = rng.normal(size=n) / columns

    def bounds(values, widths):
        """Lower, upper, boxed, fixed or free; and prices of the signs that they allow."""
        kind = rng.choice(5, len(values), p=[0.25, 0.25, 0.3, 0.1, 0.1])
        below, above = rng.uniform(0.1, 2, (2, len(values))) * widths * (kind != 3)
        prices = rng.normal(size=len(values)) / widths
        prices = np.choose(kind, [abs(prices), -abs(prices), prices, prices, 0 * prices])
        lower = np.where((kind == 1) | (kind == 4), -INF, values - below)
        return lower, np.where((kind == 0) | (kind == 4), INF, values + above), prices

    *row_bounds, duals = bounds(matrix @ x, rows)
    *column_bounds, reduced = bounds(x, 1 / columns)
    costs = (duals @ matrix + reduced) * (-1) ** seed
    return pivotry.Model(costs, matrix, *row_bounds, *column_bounds, maximize=bool(seed % 2))


def basis_holds(model, basis):
    """Whether a basis is optimal, by dense algebra."""
    matrix = np.hstack([model.matrix.toarray(), -np.eye(model.shape[0])])
    status = np.concatenate([basis.columns, basis.rows])
    lower = np.concatenate([model.column_lower, model.row_lower])
    upper = np.concatenate([model.column_upper, model.row_upper])
    costs = np.append(-model.costs if model.maximize else model.costs, np.zeros(model.shape[0]))
    basic = status == BasisStatus.BASIC
    x = np.choose(status, [0, lower, upper, 0])
    x[basic] = np.linalg.solve(matrix[:, basic], -matrix @ x)
    reduced = costs - np.linalg.solve(matrix[:, basic].T, costs[basic]) @ matrix
    wrong = np.choose(status, [0, -reduced, reduced, abs(reduced)]) * (lower < upper)
    return max((lower - x).max(), (x - upper).max(), wrong.max()) < 1e-9


def with_value(model, kind, k, value):
    """The model with one cost, or one side of a row, changed."""
    costs, lower, upper = model.costs.copy(), model.row_lower.copy(), model.row_upper.copy()
    for vector in {"cost": [costs], "lower": [lower], "upper": [upper], "both": [lower, upper]}[
        kind
    ]:
        vector[k] = value
    bounds = lower, upper, model.column_lower, model.column_upper
    return pivotry.Model(costs, model.matrix, *bounds, maximize=model.maximize)


def ranges_of(result, found):
    """Each range, with its value and the rate at which that moves the objective."""
    for j, ends in enumerate(zip(found.cost_lower, found.cost_upper, strict=True)):
        yield "cost", j, result.model.costs[j], result.x[j], ends
    for i, ends in enumerate(zip(found.rhs_lower, found.rhs_upper, strict=True)):
        if found.rhs_side[i] != "none":
            yield found.rhs_side[i], i, found.rhs[i], result.duals[i], ends


@pytest.mark.parametrize("seed", range(24))
def test_the_basis_holds_just_inside_each_range_and_not_just_outside(seed):
    model = random_model(seed)
    result = pivotry.solve(model)
    found = pivotry.ranging(result)
    assert found.basis == result.basis
    for kind, k, value, rate, ends in ranges_of(result, found):
        assert ends[0] <= value <= ends[1]
        for end, sign in zip(ends, (-1, 1), strict=True):
            inside = value + (0.9999 * (end - value) if np.isfinite(end) else sign * 1e3)
            changed = with_value(model, kind, k, inside)
            assert basis_holds(changed, found.basis)
            again = pivotry.solve(changed)
            assert again.objective == pytest.approx(result.objective + rate * (inside - value))
            if np.isfinite(end):
                changed = with_value(model, kind, k, end + sign * 1e-3 * (1 + abs(end)))
                assert not basis_holds(changed, found.basis)
                again = pivotry.solve(changed, basis=found.basis)
                assert (
                    again.status != "optimal"
                    or not np.allclose(
                        again.x if kind == "cost" else again.duals,
                        result.x if kind == "cost" else result.duals,
                        rtol=1e-12,
                    )
                    or again.iterations
                )


@pytest.mark.parametrize("case", public("netlib", names={"afiro", "boeing2", "capri", "bandm"}))
def test_highs_finds_the_predicted_objective_at_the_ends(case):
    result = pivotry.solve(model := pivotry.read(case.path))
    highs = load_into_highs(model)
    ranges = list(ranges_of(result, pivotry.ranging(result)))
    for kind, k, value, rate, ends in ranges[:: 1 + len(ranges) // 60]:
        for end in (*np.clip(ends, value - 1e3, value + 1e3), value):
            inside = value + 0.999 * (end - value)
            if kind == "cost":
                highs.changeColCost(k, inside)
            else:
                lower = model.row_lower[k] if kind == "upper" else inside
                highs.changeRowBounds(k, lower, model.row_upper[k] if kind == "lower" else inside)
            highs.run()
            assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            expected = result.objective + rate * (inside - value)
            assert highs.getObjectiveValue() == pytest.approx(expected, rel=1e-7)


@pytest.fixture
def workshop():
    """Hillier and Lieberman's Wyndor Glass, with a fixed column and three more kinds of row."""
    return pivotry.solve(
        pivotry.Model(
            [3, 5, 9],
            [[1, 0, 0], [0, 2, 0], [3, 2, 0], [1, 1, 0], [1, 1, 0], [0, 0, 0]],
            [-INF, 11, -INF, -INF, -50, 0],
            [4, 12, 18, INF, 100, 0],
            column_upper=[INF, INF, 0],
            maximize=True,
            row_names=["one", "two", "three", "free", "wide", "empty"],
            column_names=["doors", "windows", "none"],
        )
    )


def test_a_textbook_example_by_name(workshop):
    found = pivotry.ranging(workshop)
    costs = {"doors": (0, 7.5), "windows": (2, INF), "none": (-INF, INF)}
    sides = {"one": (2, INF), "two": (11, 18), "three": (12, 24)}
    sides |= {"free": (-INF, INF), "wide": (-INF, 8), "empty": (0, 0)}
    assert found.by_name() == {name: pytest.approx(ends) for name, ends in costs.items()}
    assert found.by_name("rhs") == {name: pytest.approx(ends) for name, ends in sides.items()}
    assert found.rhs_side == ("upper", "upper", "upper", "none", "lower", "both")


def test_ranges_make_json_and_a_pickle(workshop):
    found = pickle.loads(pickle.dumps(pivotry.ranging(workshop)))
    assert repr(found) == "<Ranging: 3 costs, 6 right-hand sides>"
    document = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert document["rhs"]["free"] == {"side": "none", "value": None, "lower": None, "upper": None}


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_a_model_without_rows_or_columns(shape):
    found = pivotry.ranging(pivotry.solve(pivotry.Model(1, np.zeros(shape), row_upper=3)))
    assert list(found.by_name().values()) == [(0, INF)] * shape[1]
    assert list(found.by_name("rhs").values()) == [(0, INF)] * shape[0]


def test_what_cannot_be_ranged_is_a_clear_error(workshop):
    for result, cause in [
        (workshop.model, "expected a pivotry.Result"),
        (attrs.evolve(workshop, basis=None), "has none"),
        (pivotry.solve(pivotry.Model([-1], [[1]])), "this one is unbounded"),
    ]:
        with pytest.raises(pivotry.ModelError, match=cause):
            pivotry.ranging(result)
    with pytest.raises(pivotry.ModelError, match="choose costs or rhs"):
        pivotry.ranging(workshop).by_name("duals")
