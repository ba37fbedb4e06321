"""What the engine does with starts: it calls, checks, lets take over, and goes back."""

import math
import os
import signal
import time

import numpy as np
import pytest

import pivotry
from pivotry.report.facts import facts_of
from pivotry_plugins.starts.interior_point import method
from points import as_model, clean_up, garbage, interior_optimum, start_that
from random_models import disguised, medium_model, oracle, packing_model


def optimal_basis(scaled):
    return pivotry.solve(as_model(scaled), start="triangular").basis


def said(result):
    return facts_of(result, "").get("Start")


def work(result):
    return sum(amount for key, amount in result.stats.items() if key.endswith("_work"))


@pytest.fixture(scope="module")
def long():
    """A model on which later starts are asked, and its solve without them."""
    model = packing_model(0, 400, 800)
    return model, pivotry.solve(model, start="triangular")


def test_a_start_sees_the_presolved_and_scaled_model_as_a_minimization():
    seen = []
    model = medium_model(0)
    model = pivotry.Model(
        -model.costs,
        model.matrix,
        *(model.row_lower, model.row_upper, model.column_lower, model.column_upper),
        maximize=True,
    )
    result = pivotry.solve(
        model, start=start_that(lambda scaled: seen.append(scaled) or optimal_basis(scaled))
    )
    assert seen[0].shape[0] < model.shape[0]
    assert (result.iterations, result.objective) == (0, pytest.approx(oracle(model)[1]))
    assert result.stats["start_used"] == {"given": 1}
    assert said(result) is None
    with pytest.raises(ValueError, match="read-only"):
        seen[0].matrix.data[0] = 1


def test_a_point_is_crossed_over_from_with_presolve_on():
    model = medium_model(3)
    result = pivotry.solve(model, start=start_that(interior_optimum))
    assert result.objective == pytest.approx(oracle(model)[1])
    assert result.stats["presolve"]
    assert clean_up(result) == 0
    assert said(result).startswith("given, and crossover in ")


def test_the_units_turn_an_answer_for_the_original_model_into_a_point():
    model = disguised(packing_model(0, 60, 90), seed=0, spread=3)
    answer, points = pivotry.solve(model), []

    def known(scaled):
        values, prices = scaled.units()
        points.extend(
            [interior_optimum(scaled), pivotry.Point(answer.x / values, -answer.duals / prices)]
        )
        return points[-1]

    assert pivotry.solve(model, start=start_that(known), presolve=False).iterations == 0
    assert points[1].x == pytest.approx(points[0].x, abs=1e-3)
    assert points[1].duals == pytest.approx(points[0].duals, abs=1e-3)


@pytest.mark.parametrize("status", [pivotry.BasisStatus.BASIC, pivotry.BasisStatus.AT_UPPER])
def test_a_basis_of_too_many_or_too_few_is_repaired(status):
    def uniform(scaled):
        return pivotry.Basis(np.full(scaled.shape[1], status), np.full(scaled.shape[0], status))

    model = medium_model(1)
    result = pivotry.solve(model, start=start_that(uniform))
    assert (result.objective, result.warnings) == (pytest.approx(oracle(model)[1]), ())


@pytest.mark.parametrize(("rest", "used"), [([], "triangular"), (["slack"], "slack")])
def test_after_a_start_that_gives_up_comes_the_next_or_the_default(rest, used):
    model = medium_model(2)
    result = pivotry.solve(model, start=[start_that(lambda scaled: None), *rest])
    assert result.iterations == pivotry.solve(model, start=used).iterations
    assert (result.stats["start_used"], result.stats["start_fallbacks"]) == (
        {used: 1},
        {"given": 1},
    )
    assert said(result) == f"{used}, as given found nothing of use"


def test_no_start_is_called_when_a_basis_is_given():
    model = medium_model(2)
    basis = pivotry.solve(model).basis
    assert pivotry.solve(model, basis=basis, start=start_that(pytest.fail)).status == "optimal"


@pytest.mark.parametrize(
    ("finds", "message"),
    [
        (lambda scaled: 1 / 0, "raised ZeroDivisionError"),
        (lambda scaled: scaled.costs, "must return a Basis, a Point or None, not ndarray"),
        (lambda scaled: pivotry.Point([1.0]), r"x of shape \(1,\)"),
        (lambda scaled: pivotry.Point(scaled.costs, [1.0]), r"duals of shape \(1,\)"),
        (lambda scaled: pivotry.Point(scaled.costs + np.inf), "x with a NaN or an infinity"),
        (lambda scaled: pivotry.Point(scaled.costs + np.nan), "NaN"),
        (lambda scaled: pivotry.Basis([0], [1]), r"columns of shape \(1,\)"),
    ],
)
def test_a_fault_names_the_start(finds, message):
    with pytest.raises(pivotry.PluginError, match=f"start 'given' .*{message}"):
        pivotry.solve(medium_model(0), start=start_that(finds))


@pytest.mark.parametrize(
    ("due", "message"),
    [(math.nan, "not nan"), (None, "not None"), (lambda spent: 1 / 0, "ZeroDivisionError")],
)
def test_a_fault_in_the_forecast_names_the_start(long, due, message):
    with pytest.raises(pivotry.PluginError, match=f"start 'given' .*{message}"):
        pivotry.solve(long[0], start=["triangular", start_that(pytest.fail, due)])


def test_a_later_start_takes_over_at_the_work_that_it_names(long):
    model, plain = long
    asked, due = [], work(plain) / 4
    start = start_that(interior_optimum, lambda spent: asked.append(spent) or due)
    result = pivotry.solve(model, start=["triangular", start])
    assert len(asked) == 2
    assert asked[0] < due <= asked[1]
    assert result.objective == pytest.approx(plain.objective, rel=1e-9)
    assert work(result) < work(plain) / 2
    assert said(result).startswith("given, which took over from triangular, and crossover")


@pytest.mark.parametrize(
    ("finds", "due", "keys"),
    [(pytest.fail, math.inf, {}), (pytest.fail, 0, {"method": "dual"}), (lambda _: None, 0, {})],
)
def test_without_a_takeover_the_pivots_are_the_same(long, finds, due, keys):
    model, plain = long
    result = pivotry.solve(model, start=["triangular", start_that(finds, due)], **keys)
    assert (result.iterations, result.objective) == (plain.iterations, plain.objective)


def test_a_short_solve_does_not_even_ask():
    result = pivotry.solve(medium_model(0), start=["slack", start_that(pytest.fail, pytest.fail)])
    assert result.stats["start_calls"] == {"slack": 1}


def test_the_engine_goes_back_from_a_poor_point_after_a_bounded_trial(long):
    model, plain = long
    asked = []
    start = start_that(garbage(1), lambda spent: asked.append(spent) or 0)
    result = pivotry.solve(model, start=["triangular", start])
    assert result.objective == pytest.approx(plain.objective, rel=1e-9)
    assert result.stats["start_used"] == {"triangular": 1}
    assert result.stats["start_fallbacks"] == {"given": 1}
    assert work(result) < 1.3 * work(plain) + 5 * asked[0]


def model_with_a_long_crossover():
    pattern = packing_model(0, 400, 1600).matrix.sign()
    return pivotry.Model(np.ones(400) @ pattern, pattern, row_upper=np.ones(400), maximize=True)


def test_a_nearly_optimal_point_is_not_on_trial():
    """Its crossover here takes many times the work that was done before."""
    model, asked = model_with_a_long_crossover(), []
    start = start_that(interior_optimum, lambda spent: asked.append(spent) or 0)
    result = pivotry.solve(model, start=["triangular", start])
    assert result.stats["crossover"]["work"] > 5 * asked[0]
    assert result.stats["start_used"] == {"given": 1}


def test_no_start_takes_over_from_a_nearly_optimal_point():
    model = model_with_a_long_crossover()
    result = pivotry.solve(model, start=[start_that(interior_optimum), "slack"])
    assert result.stats["start_calls"] == {"given": 1}


def waits(scaled):
    for _ in range(5000):
        scaled.report(0.0, 7.0)
        time.sleep(0.002)
    pytest.fail("the start was never stopped")


def test_progress_shows_a_start_and_the_time_limit_stops_it():
    seen = []
    model = pivotry.Model([1, 1], [[1, 2]], row_lower=[1], constant=5)
    keys = {"presolve": False, "time_limit": 1.0, "progress": seen.append}
    result = pivotry.solve(model, start=start_that(waits), **keys)
    assert result.status == "time_limit"
    assert {(now.phase, now.objective, now.infeasibility) for now in seen} == {("given", 5, 7)}
    assert pivotry.solve(model, basis=result.basis).objective == 5.5


def test_the_interior_point_start_reports_no_objective_before_it_has_a_point(monkeypatch):
    seen, first_point = [], method.first_point

    def slow_first_point(form, system):
        while not seen:
            system.poll()
        return first_point(form, system)

    monkeypatch.setattr(method, "first_point", slow_first_point)
    pivotry.solve(medium_model(0), start="interior-point", progress=seen.append)
    assert seen[0].phase == "interior-point"
    assert np.isnan([seen[0].objective, seen[0].infeasibility]).all()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_in_a_later_start_leaves_the_basis_reached(long):
    def interrupted(scaled):
        os.kill(os.getpid(), signal.SIGINT)
        waits(scaled)

    model, plain = long
    with pytest.raises(pivotry.Interrupted) as caught:
        pivotry.solve(model, start=["triangular", start_that(interrupted, work(plain) / 2)])
    rest = pivotry.solve(model, basis=caught.value.result.basis)
    assert rest.objective == pytest.approx(plain.objective, rel=1e-9)
    assert rest.iterations < plain.iterations
