"""Whole solves: the choice by counted work, limits, and what an easy solve is spared."""

import subprocess
import sys
import time

import pytest

import pivotry
from interior_models import expansion_model
from pivotry_plugins.starts.interior_point import InteriorPoint, method, plan
from public_models import public
from random_models import medium_model, oracle, packing_model, small_model


@pytest.fixture(scope="module")
def hard():
    """The simplex method needs many times the work of the interior point method."""
    return packing_model(0, 600, 2000)


def figures(result):
    return result.stats.get("figures", {}).get("interior-point", {})


@pytest.mark.parametrize("make", [small_model, medium_model])
def test_every_verdict_is_right(make):
    for seed in range(25):
        model = make(seed)
        status, objective = oracle(model)
        result = pivotry.solve(model, start="interior-point", presolve=False)
        assert result.status == status
        assert status != "optimal" or result.objective == pytest.approx(objective, abs=1e-8)
        assert figures(result)["gave_up"] == 0 or make is small_model


@pytest.mark.parametrize(
    "case", public("netlib", names=["afiro", "capri", "degen2", "israel", "pilot4"])
)
def test_public_models_need_no_fallback(case):
    result = pivotry.solve(pivotry.read(case.path), start="interior-point")
    assert result.objective == pytest.approx(case.objective, rel=1e-8)
    assert figures(result)["outcome"] == "converged"


def test_the_default_turns_to_it_on_a_hard_model(hard):
    alone, default = pivotry.solve(hard, start="triangular"), pivotry.solve(hard)
    assert figures(default)["outcome"] == "converged"
    assert default.objective == pytest.approx(alone.objective, rel=1e-9)
    assert default.iterations < alone.iterations / 2


def test_the_forecast_is_near_the_work_that_it_then_does():
    asked = []

    class Watched(InteriorPoint):
        name = "interior-point"

        def find(self, model):
            asked.extend(self.forecast(model, spent) for spent in (0.0, 1e15))
            return super().find(model)

    result = pivotry.solve(expansion_model(300), start=Watched(patience=1.0))
    bound, forecast = (work - sys.modules[InteriorPoint.__module__].LOADING_WORK for work in asked)
    assert 0 < bound < forecast
    assert 1 / 3 < forecast / figures(result)["work"] < 3


@pytest.mark.parametrize("options", [{"patience": 1e3}, {"max_megabytes": 0.1}])
def test_without_a_takeover_the_pivots_are_those_of_the_first_start(options):
    model = packing_model(0, 500, 2000)
    result = pivotry.solve(model, start=["triangular", InteriorPoint(**options)])
    assert "outcome" not in figures(result)
    assert result.iterations == pivotry.solve(model, start="triangular").iterations


def test_the_simplex_method_goes_on_where_it_was_if_the_start_gives_up(hard):
    result = pivotry.solve(hard, start=["triangular", InteriorPoint(max_iterations=1)])
    assert (result.status, figures(result)["gave_up"]) == ("optimal", 1)
    assert result.iterations == pivotry.solve(hard, start="triangular").iterations


def test_an_easy_solve_imports_nothing_of_the_method():
    code = (
        "import sys, pivotry\n"
        "model = pivotry.Model([-1, -1], [[1, 2], [3, 1]], row_upper=[4, 6])\n"
        "pivotry.solve(model, presolve=False)\n"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    own = {name for name in loaded if name.startswith(InteriorPoint.__module__ + ".")}
    assert own == {f"{InteriorPoint.__module__}.{name}" for name in ("room", "work")}
    assert not {"scipy.linalg", "threadpoolctl"} & loaded


@pytest.mark.parametrize(("module", "name"), [(plan, "minimum_fill"), (method, "first_point")])
def test_the_time_limit_ends_it_inside_the_ordering_and_the_factorization(
    monkeypatch, module, name
):
    original, returned = getattr(module, name), []

    def late(*arguments):
        time.sleep(0.5)
        returned.append(original(*arguments))

    monkeypatch.setattr(module, name, late)
    result = pivotry.solve(medium_model(0), start="interior-point", time_limit=0.5)
    assert (result.status, figures(result)["outcome"], returned) == (
        "time_limit",
        "interrupted",
        [],
    )
