"""Each policy asks exactly at its limit, and never loops on fresh factors that are past it."""

import math

import numpy as np
import pytest

import pivotry
from pivotry import FactorStats
from sparse_cases import NEVER, square

# For each error policy: its option, the measure that it watches, and on which side errors lie.
ERRORS = {
    "diagonal-ratio": ("limit", "max_diagonal", math.inf),
    "min-diagonal": ("floor", "min_diagonal", 0.0),
    "primal-residual": ("limit", "primal_residual", math.inf),
    "dual-residual": ("limit", "dual_residual", math.inf),
    "inverse-residual": ("limit", "inverse_residual", math.inf),
}
RESIDUALS = [name for name in ERRORS if name.endswith("residual")]
# A tenth of the matrix is nonzero, so factors as dense as it have 1000 nonzeros.
SHAPE = {"rows": 100, "columns": 400, "input_nonzeros": 4000}


def started(name, options, **fresh):
    """`due` of a policy that has seen fresh factors, as a function of what has changed."""
    (policy,) = pivotry.Config(refactor={"name": name, **options}).create().refactor
    policy.start(FactorStats(**fresh))
    return lambda **now: policy.due(FactorStats(**{**fresh, "updates": 1, **now}))


def error_policy(name, fresh, **options):
    """With a limit of 8. Gives `due` as a function of the measure and the updates."""
    option, measure, _ = ERRORS[name]
    options = {option: 8.0, **({"interval": 1} if name in RESIDUALS else {}), **options}
    due = started(name, options, **{measure: fresh})
    return lambda value, updates=1: due(updates=updates, **{measure: value})


def test_fixed_count():
    due = started("fixed-count", {"limit": 7})
    assert [due(updates=k) for k in (1, 6, 7, 8)] == [False, False, True, True]


def test_work_clock():
    due = started(
        "work-clock", {"ratio": 3.0, "added": False, "min_updates": 5}, factor_work=1000.0
    )
    assert not due(updates=5, solve_work=2999.0)
    assert due(updates=5, solve_work=3000.0)
    assert not due(updates=4, solve_work=1e9)


def test_work_clock_charges_only_for_what_updates_added():
    due = started("work-clock", {"min_updates": 1}, factor_work=1020.0, fresh_nonzeros=500)
    # Half of the factors is new, so about a quarter of the work so far went to the updates.
    assert not due(solve_work=3999.0, nonzeros=1000)
    assert due(solve_work=4001.0, nonzeros=1000)
    assert not due(solve_work=1e5, nonzeros=500)
    assert due(solve_work=1e6, nonzeros=400)


@pytest.mark.parametrize("fresh", [200, 5000])
def test_density_growth_follows_the_fresh_factors(fresh):
    due = started("density-growth", {"growth": 2.5}, fresh_nonzeros=fresh, **SHAPE)
    assert not due(nonzeros=fresh * 5 // 2 - 1)
    assert due(nonzeros=fresh * 5 // 2)


@pytest.mark.parametrize("fresh", [200, 1900])
def test_input_density_follows_the_matrix(fresh):
    options = {"multiple": 3.0, "min_growth": 1.5}
    due = started("input-density", options, fresh_nonzeros=fresh, **SHAPE)
    assert not due(nonzeros=2999)
    assert due(nonzeros=3000)


@pytest.mark.parametrize("fresh", [2990, 3000, 50_000])
def test_input_density_lets_factors_grow_that_start_near_its_limit_or_past_it(fresh):
    options = {"multiple": 3.0, "min_growth": 1.5}
    due = started("input-density", options, fresh_nonzeros=fresh, **SHAPE)
    assert not due(nonzeros=fresh * 3 // 2 - 1)
    assert due(nonzeros=fresh * 3 // 2)


@pytest.mark.parametrize("name", ["density-growth", "input-density"])
@pytest.mark.parametrize(
    "shape",
    [
        pytest.param((10**6, 3 * 10**6, 9 * 10**6), id="hyper-sparse"),
        pytest.param((10, 10**7, 10**6), id="wide, with empty columns"),
        pytest.param((10, 0, 0), id="no columns"),
    ],
)
def test_a_density_rule_asks_in_the_end_if_the_factors_never_grow(name, shape):
    rows, columns, nonzeros = shape
    sizes = {"fresh_nonzeros": rows, "nonzeros": rows, "input_nonzeros": nonzeros}
    due = started(name, {"max_updates": 300}, rows=rows, columns=columns, **sizes)
    assert [due(updates=k) for k in (1, 299, 300)] == [False, False, True]


@pytest.mark.parametrize("name", ERRORS)
def test_an_error_policy_asks_exactly_past_its_limit(name):
    due = error_policy(name, fresh=8.0)
    assert not due(8.0)
    assert not due(8.0, updates=10**6)
    assert due(math.nextafter(8.0, ERRORS[name][2]))
    assert due(math.nan)


def test_diagonal_ratio_ignores_the_scale():
    due = started("diagonal-ratio", {"limit": 100.0})
    assert not due(min_diagonal=1e-12, max_diagonal=9e-11)
    assert due(min_diagonal=1e3, max_diagonal=2e5)
    assert due(min_diagonal=0.0)


@pytest.mark.parametrize("name", ERRORS)
def test_an_error_policy_waits_when_fresh_factors_are_past_its_limit(name):
    past = math.nextafter(8.0, ERRORS[name][2])
    due = error_policy(name, fresh=past, patience=30)
    assert [k for k in range(1, 32) if due(past, k)] == [30, 31]
    assert not due(8.0, 30)


@pytest.mark.parametrize("name", ERRORS)
def test_sound_fresh_factors_end_the_wait(name):
    option, measure, side = ERRORS[name]
    (policy,) = pivotry.Config(refactor={"name": name, option: 8.0}).create().refactor
    past, updates = math.nextafter(8.0, side), policy.options.get("interval", 1)
    for fresh, asks in ((past, False), (8.0, True)):
        policy.start(FactorStats(**{measure: fresh}))
        assert policy.due(FactorStats(updates=updates, **{measure: past})) == asks


@pytest.mark.parametrize("name", RESIDUALS)
def test_a_residual_is_measured_at_intervals(name):
    due = error_policy(name, fresh=0.0, interval=4)
    assert [k for k in range(1, 10) if due(9.0, k)] == [4, 8]


def test_inverse_residual_takes_as_many_samples_as_it_is_told():
    class Stats(FactorStats):
        def inverse_residual(self, samples=1):
            asked.append(samples)
            return 0.0

    asked = []
    config = pivotry.Config(refactor={"name": "inverse-residual", "samples": 5})
    config.create().refactor[0].start(Stats())
    assert asked == [5]


@pytest.fixture(scope="module")
def model():
    rng = np.random.default_rng(0)
    matrix = np.abs(np.hstack([square(rng, 150, 5), square(rng, 150, 5)]))
    return pivotry.Model(rng.uniform(1, 2, 300), matrix, row_lower=rng.uniform(1, 2, 150))


@pytest.mark.parametrize(
    "policy",
    [
        {"name": "diagonal-ratio", "limit": 1.0, "patience": 10},
        {"name": "min-diagonal", "floor": 1e9, "patience": 10},
        {"name": "primal-residual", "limit": 1e-300, "patience": 10, "interval": 1},
        {"name": "dual-residual", "limit": 1e-300, "patience": 10, "interval": 1},
        {
            "name": "inverse-residual",
            "limit": 1e-300,
            "patience": 10,
            "interval": 1,
            "samples": 150,
        },
        {"name": "input-density", "multiple": 1e-9},
    ],
    ids=lambda policy: policy["name"],
)
def test_a_solve_does_not_loop_on_a_limit_that_cannot_be_met(model, policy):
    result = pivotry.solve(model, refactor=policy, presolve=False)
    assert result.objective == pytest.approx(pivotry.solve(model).objective, rel=1e-9)
    assert 1 <= result.stats["refactor_reasons"][policy["name"]] <= result.iterations / 5


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_the_primal_residual_of_fresh_factors_is_that_of_their_own_solution(model, method):
    class Watcher(pivotry.RefactorPolicy):
        def start(self, stats):
            residuals.append(stats.primal_residual())

        def due(self, stats):
            return stats.updates >= 20

    residuals = []
    pivotry.solve(model, refactor=[NEVER, Watcher], presolve=False, method=method)
    assert len(residuals) > 3
    assert 0 < max(residuals) < 1e-10
