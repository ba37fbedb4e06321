"""Crossover keeps what is good in a point, and survives what is bad."""

import itertools

import numpy as np
import pytest
import scipy.sparse

import pivotry
from pivotry.simplex.crossover.partition import dual_error, partition, primal_error
from points import as_model, clean_up, garbage, interior_optimum, start_that
from random_models import medium_model, oracle, packing_model, small_model

INF = np.inf


def cross(model, finds, **keys):
    return pivotry.solve(model, start=start_that(finds), presolve=False, **keys)


def assert_right(model, result, answer=None):
    status, objective = answer or oracle(model)
    assert (result.status, result.doubtful, result.warnings) == (status, False, ())
    assert status != "optimal" or result.objective == pytest.approx(objective, rel=1e-9, abs=1e-9)
    assert pivotry.check(model, result).holds


def assignment(size):
    """Degenerate in both ways, with many optima and a dependent row."""
    costs = np.random.default_rng(size).integers(1, 4, size * size)
    ones, eye = np.ones((1, size)), np.eye(size)
    return pivotry.Model(costs, np.vstack([np.kron(eye, ones), np.kron(ones, eye)]), 1, 1)


def test_the_partition_drops_the_smaller_of_distance_and_reduced_cost():
    lower = np.array([0, 0, 0, -INF, 1, 0, 0, 0])
    upper = np.array([INF, INF, 5, INF, 1, INF, INF, 5])
    values = np.array([1e-4, 2.0, 4.999, 7.0, 1.5, -1.0, 3.0, 1.0])
    reduced = np.array([1.0, 1e-3, -2.0, 9.0, -4.0, -1.0, 1e-6, 3.0])
    guess = partition(values, reduced, lower, upper)
    assert list(guess.values) == [0, 2, 5, 7, 1, 0, 3, 0]
    assert list(guess.reduced) == [1, 0, -2, 0, -4, 0, 0, 3]
    assert list(guess.candidates) == [3, 6, 1, 5]
    assert list(partition(values, None, lower, upper).candidates) == [3, 6, 1, 7, 2, 0]


def test_each_condition_of_optimality_counts_in_the_error():
    bounds, costs = (np.zeros(2), np.array([INF, 1e12])), np.array([0.0, 1.0])
    assert primal_error(np.array([1.0, 0.0]), *bounds) == 0
    assert primal_error(np.array([1.0, -2.0]), *bounds) == 0.5
    errors = [
        dual_error(np.array([1.0, 0.0]), np.array(reduced), costs, *bounds)
        for reduced in ([0.0, 1.0], [-1.0, 1.0], [0.25, 1.0], [0.0, -1e-9])
    ]
    assert errors == [0, 0.5, 0.25, 5e-10]


@pytest.mark.parametrize("updater", ["forrest-tomlin", "bartels-golub", "reid"])
def test_from_an_interior_optimum_the_pushes_alone_reach_an_optimal_basis(updater):
    for model in [assignment(20), *map(medium_model, range(6))]:
        result = cross(model, interior_optimum, updater=updater)
        assert_right(model, result)
        counts = result.stats["crossover"]
        assert min(counts.values()) > 0
        assert clean_up(result) == 0
        assert result.iterations <= counts["dual_pushes"] + counts["primal_pushes"]


def test_a_vertex_that_is_not_degenerate_needs_no_push():
    def vertex(scaled):
        result = pivotry.solve(as_model(scaled))
        return pivotry.Point(result.x, result.duals)

    result = cross(packing_model(0, 60, 90), vertex)
    assert result.iterations == 0
    assert result.stats["crossover"]["dual_pushes"] == 0
    assert result.stats["crossover"]["primal_pushes"] == 0


def test_the_pushes_keep_an_optimal_point_feasible_and_optimal():
    model, seen = assignment(12), []
    result = cross(model, interior_optimum, callback=seen.append)
    assert [step.number for step in seen] == list(range(1, result.iterations + 1))
    assert {step.phase for step in seen} == {"crossover"}
    for step in seen:
        assert step.objective == pytest.approx(result.objective, abs=1e-5)
        assert model.matrix @ step.x == pytest.approx(1, abs=1e-5)
        assert step.x.min() > -1e-6


def test_without_duals_the_pushes_never_worsen_a_feasible_point():
    def inside(scaled):
        share = (scaled.row_upper / (scaled.matrix @ np.ones(scaled.shape[1]))).min()
        return pivotry.Point(np.full(scaled.shape[1], share / 2))

    model, seen = packing_model(1, 30, 80), []
    result = cross(model, inside, callback=seen.append)
    assert_right(model, result)
    objectives = [step.objective for step in seen if step.phase == "crossover"]
    assert len(objectives) > 10
    assert all(after >= before - 1e-9 for before, after in itertools.pairwise(objectives))
    assert {step.phase for step in seen} == {"crossover", "primal phase 2"}


def test_a_rough_point_still_saves_most_iterations():
    def rough(scaled):
        point, noise = interior_optimum(scaled), np.random.default_rng(0).normal
        return pivotry.Point(*(v + noise(0, 0.01, len(v)) for v in (point.x, point.duals)))

    model = packing_model(2, 200, 400)
    result, cold = cross(model, rough), pivotry.solve(model, start="triangular", presolve=False)
    assert result.objective == pytest.approx(cold.objective, rel=1e-9)
    assert clean_up(result) < cold.iterations / 4


@pytest.mark.parametrize("size", [0.0, 1e-200, 30.0, 1e300])
def test_any_point_leads_to_the_right_verdict(size):
    verdicts = set()
    for seed in range(60):
        model = small_model(seed) if seed % 20 else medium_model(seed)
        method = ["auto", "dual", "primal", "auto"][seed % 4]
        result = cross(model, garbage(seed, size), method=method)
        cold = pivotry.solve(model, presolve=False)
        assert_right(model, result, (cold.status, cold.objective))
        verdicts.add(result.status)
    assert verdicts == {"optimal", "infeasible", "unbounded"}


def test_candidates_far_from_full_rank_need_no_repair():
    """Each column has a rounded multiple, whose remainder is large enough for the LU to take."""
    rng = np.random.default_rng(0)
    half = rng.uniform(1, 2, (40, 15))
    matrix = np.hstack([half, np.round(half @ rng.uniform(0, 1, (15, 15)), 8)])
    activity = matrix @ np.ones(30)
    model = pivotry.Model(np.zeros(30), matrix, activity - 1, activity + 1, 0, 2)
    middle = lambda scaled: pivotry.Point(scaled.column_upper / 2)  # noqa: E731
    first = cross(model, middle, iteration_limit=0).basis
    basic = np.hstack([matrix, np.eye(40)])[:, np.append(first.columns, first.rows) == 0]
    assert np.linalg.cond(basic) < 1e8
    assert cross(model, middle).status == "optimal"


@pytest.mark.parametrize("keep", [0.1, 0.5])
def test_a_long_chain_does_not_overflow(keep):
    """A decaying stock, with one row to spare. Solved backwards, it grows beyond any double."""
    rows = 3000
    stock = scipy.sparse.eye(rows, rows - 1) - keep * scipy.sparse.eye(rows, rows - 1, k=-1)
    matrix = scipy.sparse.hstack([stock, scipy.sparse.eye(rows), -scipy.sparse.eye(rows)])
    x = np.append(np.ones(rows - 1), np.zeros(2 * rows))
    costs = matrix.T @ np.ones(rows) + 2 * (x == 0)
    model = pivotry.Model(costs, matrix, matrix @ x, matrix @ x)

    def optimum(scaled):
        value, price = scaled.row_lower[0] / model.row_lower[0], scaled.costs[0] / costs[0]
        return pivotry.Point(value * x, np.full(rows, price))

    result = cross(model, optimum, scaler="none")
    assert_right(model, result, ("optimal", costs @ x))
    assert clean_up(result) == 0


def test_the_chosen_strategies_factorize():
    class Counting(pivotry.RefactorPolicy):
        def due(self, stats):
            return stats.updates >= 3

    model = medium_model(0)
    result = cross(model, interior_optimum, refactor=Counting, pivot_search="naive")
    assert_right(model, result)
    assert clean_up(result) == 0
    assert result.stats["factorizations"] == 1 + result.iterations // 3 > 3


def test_the_iteration_limit_leaves_a_basis_to_go_on_from():
    model = assignment(12)
    whole = cross(model, interior_optimum)
    for limit in (0, 1, whole.iterations - 1):
        result = cross(model, interior_optimum, iteration_limit=limit)
        assert (result.status, result.iterations) == ("iteration_limit", limit)
        assert_right(model, pivotry.solve(model, basis=result.basis))


def test_ctrl_c_leaves_a_basis_to_go_on_from():
    def interrupt(step):
        if step.number == 5:
            raise KeyboardInterrupt

    model = medium_model(1)
    with pytest.raises(pivotry.Interrupted) as caught:
        cross(model, interior_optimum, callback=interrupt)
    assert caught.value.result.stats["iterations_by_phase"]["crossover"] == 5
    assert caught.value.result.stats["crossover"]["dual_pushes"] >= 4
    assert_right(model, pivotry.solve(model, basis=caught.value.result.basis))


def test_a_solver_goes_on_after_a_limit_among_the_pushes():
    model = medium_model(2)
    start = start_that(interior_optimum)
    solver = pivotry.Solver(model, start=start, presolve=False, iteration_limit=4)
    results = [solver.solve()]
    while results[-1].status == "iteration_limit" and len(results) < 200:
        results.append(solver.solve())
    assert results[0].stats["iterations_by_phase"]["crossover"] == 4
    assert_right(model, results[-1])
