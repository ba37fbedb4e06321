"""Doubt that refinement settles, and doubt that is owned up to."""

import json
import math
from pathlib import Path

import attrs
import numpy as np
import pytest
import scipy.sparse
from click.testing import CliRunner

import pivotry
from pivotry import write_result
from pivotry.cli import main
from pivotry.formats.result import read_result
from pivotry.testing.models import generate
from random_models import disguised, medium_model, oracle, packing_model
from rational_oracle import solve_rationally
from stress_models import stress_model

NUMERICS = Path(__file__).with_name("numerics")
PLAIN = packing_model(0, 150, 300)
INF = math.inf

# Its objective is the difference of two rows that agree to ten digits, and so hangs on the last.
SENSITIVE = pivotry.Model([0, 1], [[0.1, 0.1], [0.1, 0.1 + 1e-12]], [0.3, 0.3 + 1e-12], [0.3, INF])
# From the basis of the first column, one is short by 1 in 1e11, and one dearer by as much.
SHORT = pivotry.Model([0, 1], [[1, 1], [1, 0]], [1e11, 0], [1e11, 1e11 - 1]), [1e11 - 1, 1], 1
CHEAPER = (
    pivotry.Model([1 + 1e-11, 1], [[1, 1], [1, 0]], [1e11, -INF], [1e11, INF]),
    [0, 1e11],
    1e11,
)


def beside_plain(model):
    """One model of two that share nothing, where the larger one is well behaved and costless."""
    vectors = ("row_lower", "row_upper", "column_lower", "column_upper")
    return pivotry.Model(
        np.append(model.costs, 0 * PLAIN.costs),
        scipy.sparse.block_diag([model.matrix, PLAIN.matrix]),
        *(np.append(getattr(model, name), getattr(PLAIN, name)) for name in vectors),
        maximize=model.maximize,
    )


def chain(factor, length, last_lower, last_upper):
    """x[k + 1] = factor * x[k], from x[0] >= 1, at the least cost for the last."""
    matrix = np.eye(length, length + 1, 1) - factor * np.eye(length, length + 1)
    lower, upper = np.zeros(length + 1), np.full(length + 1, INF)
    lower[[0, -1]], upper[-1] = (1, last_lower), last_upper
    return pivotry.Model(np.eye(length + 1)[-1], matrix, 0, 0, lower, upper)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    ("name", "status", "objective"),
    [
        ("gap_1", "optimal", -42),
        ("bigm_objective_1", "optimal", 27.999999871),
        ("bigm_objective_3", "optimal", 8),
        ("bigm_infeasible_1", "infeasible", None),
        ("shortfall_1", "infeasible", None),
        ("shortfall_2", "infeasible", None),
        ("chain_infeasible_1", "infeasible", None),
        ("unbounded_1", "unbounded", None),
        ("small_price_3", "optimal", -3.92e-6),
    ],
)
def test_a_hard_part_of_a_larger_model_is_settled(name, status, objective, presolve):
    model = beside_plain(pivotry.read(NUMERICS / f"{name}.lp"))
    result = pivotry.solve(model, presolve=presolve)
    assert (result.status, result.objective) == (status, objective and pytest.approx(objective))
    assert not result.doubtful
    assert pivotry.check(model, result).holds


@pytest.mark.usefixtures("no_rationals")
@pytest.mark.parametrize(("model", "x", "objective"), [SHORT, CHEAPER], ids=["primal", "dual"])
def test_refinement_pivots_where_the_engine_sees_nothing_wrong(model, x, objective):
    seen, start = [], pivotry.Basis([0, 1], [1, 0])
    solver = pivotry.Solver(model, basis=start)
    result = solver.solve(callback=seen.append)
    assert (result.iterations, result.stats["refinements"], result.doubtful) == (1, 2, False)
    for point in (result, *seen):
        assert (point.x.tolist(), point.objective) == (x, pytest.approx(objective, abs=1e-4))
    solver.set_costs([0, 1], [3, 2])
    assert solver.solve().objective == 2e11


def test_well_behaved_models_pay_for_neither_step():
    for seed in range(20):
        for model in (medium_model(seed), packing_model(seed, 10, 20)):
            assert not {"refinements", "rational_solves"} & set(pivotry.solve(model).stats), seed


@pytest.mark.parametrize("larger", [False, True])
@pytest.mark.parametrize("scale", [1e-9, 1, 2.0**40])
def test_a_miss_by_the_rounding_of_the_data_is_simply_optimal(scale, larger):
    """Exactly, the first is infeasible and the second unbounded. Wide rows call for rationals."""
    needed, allowed = (0.1 + 0.2) * scale, 0.3 * scale
    short = pivotry.Model(
        [1, 0], [[1, 0], [1, 0], [1, 1e7]], [needed, -INF, 0], [INF, allowed, INF]
    )
    endless = pivotry.Model([-needed, allowed, 0], [[1, -1, 0], [0, 1, 1e7]], 0, [0, INF])
    for model, exactly in ((short, "infeasible"), (endless, "unbounded")):
        result = pivotry.solve(beside_plain(model) if larger else model)
        # In huge units the last digit of a cost is more than 1e-6 of an objective of zero.
        assert (result.status, result.doubtful) == ("optimal", model is endless and scale > 1)
        assert pivotry.solve(model, exact=True).status == exactly


@pytest.mark.parametrize("rows", [20, 150])
@pytest.mark.parametrize(
    ("least", "status", "doubtful"),
    [(1e-13 / 3, "optimal", True), (3e-14, "infeasible", False), (1e-8 / 3, "infeasible", False)],
)
def test_a_zero_that_was_computed_as_a_tiny_number_leaves_doubt(least, status, doubtful, rows):
    model = pivotry.Model([1, 1], [[1, 0], [1, 0], [0, 1]], [least, -INF, 10], [INF, 0, INF])
    plain = packing_model(0, rows, 2 * rows).matrix.ceil()
    sides = np.append(model.row_lower, [-INF] * rows), np.append(model.row_upper, [1] * rows)
    model = pivotry.Model(1, scipy.sparse.block_diag([model.matrix, plain]), *sides)
    result = pivotry.solve(model)
    assert (result.status, result.doubtful) == (status, doubtful)


@pytest.mark.parametrize("seed", [1065, 2110])
def test_big_m_entries_hide_nothing(seed):
    model = stress_model("big_m", seed)
    for presolve in (True, False):
        result = pivotry.solve(model, presolve=presolve)
        assert result.objective == pytest.approx(float(solve_rationally(model).objective))


def test_values_far_above_the_bounds_are_proved_with_their_remainders(tmp_path):
    model = beside_plain(chain(1.7, 60, 0, INF))
    result = pivotry.solve(model)
    assert result.objective == pytest.approx(1.7**60, rel=1e-13)
    assert (result.doubtful, result.exact) == (False, None)
    assert not pivotry.check(model, attrs.evolve(result, remainders=None)).holds
    write_result(result, tmp_path / "result.json")
    assert pivotry.check(model, read_result(tmp_path / "result.json", model)).holds


def test_a_model_that_is_only_badly_scaled_needs_no_rationals():
    assert "rational_solves" not in pivotry.solve(generate("badly scaled", 100).model).stats


@pytest.mark.parametrize("seed", range(8))
def test_rows_and_columns_in_wild_units_leave_no_doubt(seed):
    """These models have rays of no cost, which the rounding of the new units tilts."""
    model = medium_model(seed)
    box = np.maximum(model.column_lower, -100), np.minimum(model.column_upper, 100)
    boxed = pivotry.Model(model.costs, model.matrix, model.row_lower, model.row_upper, *box)
    exact, cut_off, rounded = (
        pivotry.solve(disguised(plain, seed, spread=6, exactly=exactly))
        for plain, exactly in [(model, True), (boxed, False), (model, False)]
    )
    objectives = [exact.objective, cut_off.objective, rounded.objective]
    assert objectives == pytest.approx([oracle(model)[1]] * 3, rel=1e-8)
    assert (exact.doubtful, cut_off.doubtful, rounded.doubtful) == (False, False, False)


def test_a_ray_that_rounding_has_tilted_is_doubtful_if_it_gains_within_the_reach():
    """At x0 = x1 = 1e6, which is no larger than x2, the objective is lower by 6e-5."""
    costs = [3e5, -np.nextafter(3e5, INF), 1e-6]
    model = pivotry.Model(costs, [[1e6, -1e6, 0]], 0, 0, [0, 0, 1e6])
    result = pivotry.solve(model)
    assert (result.status, result.objective, result.doubtful) == ("optimal", pytest.approx(1), True)
    assert pivotry.solve(model, exact=True).status == "unbounded"


@pytest.mark.usefixtures("no_rationals")
def test_what_stays_in_doubt_says_so(tmp_path):
    result = pivotry.solve(SENSITIVE)
    assert (result.status, result.doubtful) == ("optimal", True)
    assert [line.startswith("doubtful: the ") for line in result.warnings] == [True]
    model, saved = tmp_path / "model.mps", tmp_path / "result.json"
    pivotry.write(SENSITIVE, model)
    done = CliRunner().invoke(main, ["solve", str(model), "--output", saved])
    assert "Status      optimal (doubtful" in done.stdout
    assert result.warnings[0] in " ".join(done.stderr.split())
    assert json.loads(saved.read_text())["doubtful"] is True
    assert "(doubtful" in CliRunner().invoke(main, ["check", str(model), str(saved)]).stdout
    assert not pivotry.solve(SENSITIVE, exact=True).doubtful
