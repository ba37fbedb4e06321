"""The method by itself: the point that it gives, and when it gives none."""

from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

import pivotry
from interior_models import expansion_model, grid_incidence
from pivotry_plugins.starts.interior_point import InteriorPoint, method, path_following
from pivotry_plugins.starts.interior_point.threads import blas_threads
from random_models import medium_model, oracle, packing_model, small_model


def found(model, threads=1, **options):
    """What the start sees, the point that it finds, and its figures."""
    seen = []

    class Spy(pivotry.Start):
        name = "spy"

        def find(self, scaled):
            start = InteriorPoint(**options)
            point = start.find(scaled)
            names = "costs", "matrix", "row_lower", "row_upper", "column_lower", "column_upper"
            copy = pivotry.Model(**{name: getattr(scaled, name) for name in names})
            seen.append((copy, point, start.figures()))

    pivotry.solve(model, start=[Spy], presolve=False, scaler="none", threads=threads)
    return seen[0]


def dual_objective(model, duals):
    """The Lagrangian bound, with rounding errors in the multipliers taken for zeros."""
    prices = np.append(duals, model.costs - duals @ model.matrix)
    lower = np.append(model.row_lower, model.column_lower)
    upper = np.append(model.row_upper, model.column_upper)
    bounds = np.where(prices > 0, lower, upper)
    return prices @ np.where(np.isinf(bounds) & (np.abs(prices) < 1e-6), 0.0, bounds)


def assert_optimal(model, point):
    activity, optimum = model.matrix @ point.x, pytest.approx(oracle(model)[1], rel=1e-6, abs=1e-5)
    assert np.all((model.row_lower - 1e-5 <= activity) & (activity <= model.row_upper + 1e-5))
    assert np.all((model.column_lower <= point.x) & (point.x <= model.column_upper))
    assert model.costs @ point.x == optimum
    assert dual_objective(model, point.duals) == optimum


@pytest.mark.parametrize("seed", range(25))
def test_it_converges_with_every_kind_of_bound(seed):
    model, point, figures = found(medium_model(seed))
    assert (figures["outcome"], figures["gave_up"]) == ("converged", 0)
    assert figures["iterations"] <= 25
    assert_optimal(model, point)


def test_tiny_models_get_an_optimal_point_or_end_soon():
    optimal = 0
    for seed in range(80):
        model, point, figures = found(small_model(seed))
        assert figures["iterations"] < 60
        if oracle(model)[0] == "optimal" and figures["outcome"] != "nothing to choose":
            assert_optimal(model, point)
            optimal += 1
    assert optimal > 12


def test_it_ends_in_the_middle_of_the_optimal_face():
    model = pivotry.Model(costs=[1, 1, 1, 2], matrix=[[1, 1, 1, 1]], row_lower=[3], row_upper=[3])
    x = found(model)[1].x
    assert x / x.sum() == pytest.approx([1 / 3, 1 / 3, 1 / 3, 0], abs=1e-6)


def test_dependent_rows():
    rng, flows = np.random.default_rng(0), grid_incidence(8, 8)
    matrix = sparse.vstack([flows, flows[:20] + flows[20:40]])
    sides = matrix @ rng.uniform(0, 1, 112)
    model = pivotry.Model(
        costs=rng.uniform(1, 2, 112), matrix=matrix, row_lower=sides, row_upper=sides
    )
    assert_optimal(*found(model)[:2])


def test_dense_columns():
    model, point, figures = found(expansion_model(100, side=2))
    assert figures["columns_apart"] == 4
    assert_optimal(model, point)


def test_far_bounds_cost_neither_digits_nor_many_iterations():
    near = medium_model(3)
    lower, upper = np.maximum(near.column_lower, -1e12), np.minimum(near.column_upper, 1e12)
    rows = {"row_lower": near.row_lower, "row_upper": near.row_upper}
    costs = -near.costs if near.maximize else near.costs
    far = pivotry.Model(
        costs=costs, matrix=near.matrix, column_lower=lower, column_upper=upper, **rows
    )
    model, _, plain = found(near)
    _, point, figures = found(far)
    assert_optimal(model, point)
    assert figures["iterations"] <= plain["iterations"] + 5


def test_centrality_correctors_save_iterations():
    models = [packing_model(seed, 150, 400) for seed in range(4)]

    def iterations(**options):
        return sum(found(model, **options)[2]["iterations"] for model in models)

    assert iterations() < iterations(max_correctors=0)


@pytest.mark.parametrize(
    "rows",
    [{"row_lower": [2, 3], "row_upper": [2, 9]}, {"row_lower": [0, 3]}],
    ids=["infeasible", "unbounded"],
)
def test_it_gives_up_soon_without_an_optimum(rows):
    _, point, figures = found(pivotry.Model(costs=[-1, 2], matrix=[[1, 1], [1, 1]], **rows))
    assert (point, figures["outcome"], figures["gave_up"]) == (None, "no optimum in sight", 1)
    assert figures["iterations"] < 10


@pytest.mark.parametrize(
    ("cost", "row_lower", "hopeless"), [(-1, 0, True), (1, 1, True), (1, 0, False), (0, -1, False)]
)
def test_an_empty_line_that_rules_out_an_optimum_takes_no_iteration(cost, row_lower, hopeless):
    model = pivotry.Model([1, 2, cost], [[1, 1, 0], [0, 0, 0]], row_lower=[1, row_lower])
    _, point, figures = found(model)
    assert (point is None, figures["iterations"] == 0) == (hopeless, hopeless)


def test_it_gives_up_on_a_stall(monkeypatch):
    monkeypatch.setattr(method, "STEP_SHARE", 1e-6)
    _, point, figures = found(medium_model(0))
    assert (point, figures["outcome"]) == (None, "stalled")
    assert figures["iterations"] < 30


def test_a_stall_near_the_optimum_still_gives_the_best_point():
    model, point, figures = found(medium_model(0), tolerance=1e-300, max_iterations=40)
    assert figures["outcome"] != "converged"
    assert_optimal(model, point)


def test_it_gives_up_at_its_iteration_limit():
    _, point, figures = found(medium_model(0), max_iterations=2)
    assert (point, figures["outcome"], figures["iterations"]) == (None, "iteration limit", 2)


def test_it_gives_up_on_a_factor_that_is_too_large():
    model = packing_model(0, 300, 900)
    megabytes = found(model)[2]["factor_nonzeros"] * 8 / 2**20
    assert found(model, max_megabytes=2 * megabytes)[1] is not None
    _, point, figures = found(model, max_megabytes=megabytes / 2)
    assert (point, figures["outcome"]) == (None, "factor too large")


def test_it_gives_up_when_memory_runs_out(monkeypatch):
    monkeypatch.setattr(path_following, "NewtonSystem", lambda *_: np.empty(2**57))
    _, point, figures = found(medium_model(0))
    assert (point, figures["outcome"]) == (None, "out of memory")


def counts(shipped_with=None):
    """Another library may have loaded a BLAS that was built without threads."""
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    if shipped_with:
        names = {file.name for file in metadata.files(shipped_with)}
        pools = [pool for pool in pools if Path(pool["filepath"]).name in names]
    return {pool["num_threads"] for pool in pools if pool.get("threading_layer") != "disabled"}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("wheel", ["scipy", "numpy"])
def test_only_scipys_blas_has_the_configs_threads_and_only_meanwhile(monkeypatch, threads, wheel):
    if not counts(wheel):
        pytest.skip(f"{wheel} has no BLAS of its own")
    during, first_point = [], method.first_point
    monkeypatch.setattr(
        method, "first_point", lambda *a: during.append(counts(wheel)) or first_point(*a)
    )
    with threadpool_limits(3, "blas"):
        found(medium_model(0), threads)
        assert (during, counts()) == ([{threads if wheel == "scipy" else 1}], {3})


def test_overlapping_solves_leave_the_threads_as_they_were():
    first, second = blas_threads(1), blas_threads(2)
    with threadpool_limits(3, "blas"):
        first.__enter__()
        second.__enter__()
        both = counts()
        first.__exit__(None, None, None)
        second.__exit__(None, None, None)
        assert (both, counts()) == ({1}, {3})
