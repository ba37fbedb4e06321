"""The grade of a claim at a given basis, line by line of its table, on both sides alike."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import pivotry
from disguises import beside
from pivotry.certainty.answer import Grade
from pivotry.certainty.grade import graded
from pivotry.certificate import verdict
from pivotry.formats.result import read_result
from pivotry.model.problem import Vertex
from pivotry.monitor import Monitor
from random_models import medium_model, packing_model, small_model
from rational_oracle import Answer, solve_rationally

INF = math.inf
B, L, U, F = pivotry.BasisStatus


def grade(model, x, duals, columns, rows):
    statuses = np.array(columns, np.int8), np.array(rows, np.int8)
    vertex = Vertex(np.array(x, float), np.array(duals, float), *statuses)
    return graded(model, verdict.optimal(model, vertex), vertex, Monitor())


def capped(need, cap, help_rate=0.0, help_cost=1.0):
    """x + help_rate * y >= need and x <= cap, at the basis in which x alone meets the need."""
    model = pivotry.Model([0, help_cost], [[1, help_rate]], need, INF, 0, [cap, INF])
    return grade(model, [need, 0], [0], [B, L], [L]).grade


def priced(gain, cost, rate=0.0, room=1.0):
    """Its mirror image: x gains `gain`, and takes a y that costs `cost`, until a row blocks it."""
    model = pivotry.Model([-gain, cost], [[1, -1], [rate, 0]], [0, -INF], [0, room], [0, -INF])
    return grade(model, [0, 0], [-cost, 0], [L, B], [L, B]).grade


@pytest.mark.parametrize("side", [capped, priced])
@pytest.mark.parametrize(
    ("wanted", "limit", "rest", "expected"),
    [
        pytest.param(0.3, 0.3, (), Grade.SURE, id="a tie"),
        pytest.param(0.30000000000001, 0.3, (), Grade.TOLERATED, id="written, and beyond"),
        pytest.param(0.3, 0.30000000000001, (), Grade.SURE, id="written, and within"),
        pytest.param(0.1 + 0.2, 0.3, (), Grade.SURE, id="beyond by rounding, with no pivot"),
        pytest.param(0.1 + 0.2, 0.3, (1.0, 1.0), Grade.SURE, id="likewise, with a cheap pivot"),
        pytest.param(0.1 + 0.2, 0.3, (1e-9, 1e4), Grade.TOLERATED, id="likewise, with a dear one"),
        pytest.param(0.3 + 1e-12 / 3, 0.3, (), Grade.TOLERATED, id="computed, and well beyond"),
        pytest.param(0.31, 0.3, (), Grade.NONE, id="false"),
    ],
)
def test_values_and_prices_are_graded_alike(side, wanted, limit, rest, expected):
    assert side(wanted, limit, *rest) == expected


def test_decimals_that_cancel_are_a_tie_though_their_doubles_are_not():
    """The first row makes x 0.1 and the second y 0.2, so that the third is exactly met."""
    matrix = [[1, 0], [0, 1], [1e9, 1e9]]
    for cap, sure in ((3e8, True), (299999999.99999, False)):
        model = pivotry.Model([1, 1], matrix, [0.1, 0.2, -INF], [INF, INF, cap])
        found = grade(model, [0.1, 0.2], [1, 1, 0], [B, B], [L, L, B])
        assert (found.grade == Grade.SURE) == sure


@pytest.mark.parametrize("length", [1, 2, 5, 12])
def test_a_violation_is_seen_however_small_a_chain_has_made_it(length):
    matrix = np.eye(length, length + 1, 1) - 1e-9 * np.eye(length, length + 1)
    upper = [1] + [INF] * (length - 1) + [0]
    model = pivotry.Model(0, matrix, 0, 0, np.eye(length + 1)[0], upper)
    x, columns = np.eye(length + 1)[0], [L] + [B] * length
    assert grade(model, x, np.zeros(length), columns, [L] * length).grade < Grade.SURE
    assert pivotry.solve(model).status == "infeasible"


@pytest.mark.parametrize(("cost", "expected"), [(2.0**10, Grade.SURE), (2.0**30, Grade.SENSITIVE)])
def test_an_objective_that_hangs_on_computed_digits_is_sensitive(cost, expected):
    model = pivotry.Model([0, cost], [[1, 1]], 1 / 3 + 1 / cost, INF, 0, [1 / 3, INF])
    assert grade(model, [1 / 3, 1 / cost], [cost], [U, B], [L]).grade == expected


def test_the_objective_is_that_of_the_basis_to_the_last_digit():
    model = pivotry.Model([1, 1], [[3, 1], [1, 3]], [4, 4])
    found = grade(model, [1 + 1e-12, 1], [0.25, 0.25], [B, B], [L, L])
    assert (found.grade, found.verdict.fields["objective"]) == (Grade.SURE, 2)
    for seed in range(40):
        model = small_model(seed)
        if (truth := solve_rationally(model)).status == "optimal":
            assert pivotry.solve(model).objective == float(truth.objective), seed


@pytest.mark.parametrize("statuses", [([B, B], [B, L]), ([B, L], [L, L]), ([L, L], [B, B])])
def test_a_wrong_basis_makes_nothing_sure(statuses):
    model = pivotry.Model([1, 1], [[3, 1], [1, 3]], [4.1, 4.1])
    assert grade(model, [1.025, 1.025], [0.25, 0.25], *statuses).grade == Grade.TOLERATED


@pytest.mark.usefixtures("no_rationals")
@pytest.mark.parametrize("make", [small_model, medium_model])
def test_the_check_gives_a_saved_result_the_solves_grade(make, tmp_path):
    for seed in range(25):
        model = make(seed)
        pivotry.write_result(result := pivotry.solve(model), tmp_path / "result.json")
        saved = read_result(tmp_path / "result.json", model)
        assert saved.basis == result.basis
        if saved.basis is not None:
            check = pivotry.check(model, saved)
            assert (check.holds, check.doubtful, result.doubtful) == (True, False, False), seed


def test_without_a_basis_only_rationals_make_sure(tmp_path, monkeypatch):
    model, path = packing_model(0, 20, 30), tmp_path / "result.json"
    pivotry.write_result(pivotry.solve(model), path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"basis": None}))
    assert not pivotry.check(model, read_result(path, model)).doubtful
    monkeypatch.setattr("pivotry.certainty.remedies.LAST_BUDGET", 0)
    assert pivotry.check(model, read_result(path, model)).doubtful


def test_bounds_that_cross_within_the_tolerance_leave_an_optimum_in_doubt():
    result = pivotry.solve(pivotry.Model([1], [[1]], 1, 1))
    crossed = pivotry.Model([1], [[1]], 1, 1 - 1e-10)
    assert "lower bound is above" in pivotry.check(crossed, result).reason


@pytest.mark.usefixtures("no_rationals")
def test_a_claim_that_no_remedy_reaches_is_never_upgraded():
    model = pivotry.Model([1, 1], [[1, -1], [-1, 1.00000000001]], [1, 0])
    idle = pivotry.Model(0, packing_model(0, 330, 330).matrix.ceil(), row_upper=9, column_upper=1)
    padded, _ = beside((model, solve_rationally(model)), [(idle, Answer("optimal", Fraction(0)))])
    result = pivotry.solve(padded)
    assert result.doubtful or result.objective == pytest.approx(200000000001)
    assert result.check.doubtful == result.doubtful == pivotry.check(padded, result).doubtful


def test_the_nodes_of_a_search_beside_big_m_entries_need_no_remedy():
    rng, n = np.random.default_rng(0), 30
    switches = np.hstack([np.eye(n), -1e6 * np.eye(n)])
    demands = np.hstack([(rng.random((20, n)) < 0.3) * 0.83, np.zeros((20, n))])
    lower, upper = np.append([-INF] * n, rng.integers(1, 99, 20) / 10), [0] * n + [INF] * 20
    costs = rng.integers(1, 900, 2 * n) / 100
    solver = pivotry.Solver(pivotry.Model(costs, np.vstack([switches, demands]), lower, upper))
    for node in range(100):
        solver.set_column_bounds(n + node % n, *rng.choice([(0, 0), (1, 1), (0, 1)]))
        assert not {"refinements", "rational_solves"} & solver.solve().stats.keys(), node


def penalized(need, first, second):
    """What two bounded columns lack of the need costs 1000. A free column is held at zero."""
    matrix = [[1, 1, 1, 1, 0], [0, 0, 0, 1, -1], [0, 0, 0, 0, 1]]
    rows = [need, -INF, -INF], [INF, 0, 0]
    return pivotry.Model([0, 0, 1000, 0, 0], matrix, *rows, 0, [first, second, INF, INF, INF])


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    "model",
    [
        pytest.param(penalized(5000000000000.01, 2e12, 3e12), id="a cent in trillions"),
        pytest.param(penalized(1e7 / 3 + 2e-8, 1e7 / 3, 0), id="behind a step of zero"),
        pytest.param(
            pivotry.Model([0, 0, 1e9], [[1e9, -1e9, 1]], 1e-9, INF, [0, 1e9, 0], [1e9, INF, INF]),
            id="beside terms of 1e18",
        ),
    ],
)
def test_a_slight_violation_that_is_dear_is_removed(model, presolve):
    result = pivotry.solve(model, presolve=presolve)
    assert result.objective == pytest.approx(float(solve_rationally(model).objective), rel=0.03)


def test_a_shortfall_that_a_user_would_see_is_not_put_down_to_rounding():
    result = pivotry.solve(pivotry.Model(0, [[1, 1]], 5000000000000.01, INF, 0, [2e12, 3e12]))
    assert result.doubtful or result.status == "infeasible"


@pytest.mark.parametrize(("digits", "doubtful"), [(12, True), (14, True), (15, False), (17, False)])
def test_thirds_that_were_printed_still_add_up(digits, doubtful):
    third = float(f"{1 / 3:.{digits}g}")
    result = pivotry.solve(pivotry.Model([1, 2, 3], [[1, 1, 1]], 1, 1, 0, third))
    assert (result.objective, result.doubtful) == (pytest.approx(2), doubtful)


def test_thirds_that_were_typed_do_not():
    assert (
        pivotry.solve(pivotry.Model(1, [[1, 1, 1]], 1, 1, 0, 0.3333333333)).status == "infeasible"
    )


def test_a_point_that_its_basis_does_not_give_is_not_sure():
    model = pivotry.Model([1, 1], [[1, 1]], 4, INF)
    assert grade(model, [4, 0], [1], [B, L], [L]).grade == Grade.SURE
    assert grade(model, [3, 1], [1], [B, L], [L]).grade == Grade.TOLERATED


def test_a_sound_basis_whose_vectors_fail_the_check_is_still_reported():
    """The second row has lost its only term, so no nearby model makes this x exact."""
    model = pivotry.Model([1, 1], [[1, 0], [0, 1e9]], [1, 1], INF)
    assert grade(model, [1, 0], [1, 1e-9], [B, B], [L, L]).grade == Grade.NEARBY
    assert grade(model, [1, 0], [1, 0], [B, L], [L, B]).grade == Grade.NONE
