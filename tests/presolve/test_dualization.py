"""Solving the dual in place of a problem whose rows mostly have singleton columns."""

import attrs
import numpy as np
import pytest
from numpy import inf
from scipy import sparse

import pivotry
from pivotry.driver.run import Run
from pivotry.driver.solve import finish
from pivotry.model.problem import Problem
from pivotry.presolve.dualization import dualize
from pivotry.presolve.presolve import presolve
from pivotry.strategy.config import Config
from presolve_oracle import (
    as_model,
    assert_optimal,
    assert_valid_basis,
    make_problem,
    objective,
    random_problem,
    solve,
)

MERGING = ["parallel columns", "slack columns"]


def random_duals(spread, singletons):
    """Some have none, as two singletons of one price can move against each other without end."""
    found = []
    for seed in range(200):
        problem, optimum = random_problem(seed, spread, singletons)
        if dualize(problem) is None and (merged := presolve(problem, MERGING)):
            problem = merged.problem
        if problem.matrix.shape[0] and (dual := dualize(problem)):
            found.append((problem, optimum, dual))
    assert len(found) > 80
    return found


@pytest.mark.parametrize("spread", [0, 3])
@pytest.mark.parametrize("singletons", [0, 3])
def test_random_optima_are_restored(spread, singletons):
    for problem, optimum, dual in random_duals(spread, singletons):
        vertex = solve(dual.problem)
        restored = dual.postsolve(vertex)
        assert_optimal(problem, restored, tolerance=1e-7 if spread else 1e-9)
        assert objective(problem, restored) == pytest.approx(optimum, abs=1e-6)
        assert objective(dual.problem, vertex) == pytest.approx(-optimum, abs=1e-6)


@pytest.mark.parametrize("iterations", [0, 2])
def test_any_basis_is_restored_to_a_basis(iterations):
    for problem, _, dual in random_duals(0, 3):
        vertex = solve(dual.problem, simplex_iteration_limit=iterations)
        assert_valid_basis(problem, dual.postsolve(vertex))


def test_singletons_that_gain_without_end_have_no_dual():
    assert dualize(make_problem([[1, -1]], [1, -2], [(0, 0)], [(0, inf)] * 2)) is None


def regression(rows=400, features=6, more=None, maximize=False):
    """Least absolute deviations. `more` is a row on the features, with its two bounds."""
    rng = np.random.default_rng(0)
    data, unit = rng.normal(size=(rows, features)), sparse.eye_array(rows)
    lower = upper = data @ rng.normal(size=features) + rng.normal(size=rows)
    matrix = sparse.hstack([data, unit, -unit])
    for entries, least, most in more or []:
        matrix = sparse.vstack([matrix, np.pad(entries, (0, matrix.shape[1] - len(entries)))[None]])
        lower, upper = np.append(lower, least), np.append(upper, most)
    is_error = np.arange(matrix.shape[1]) >= features
    costs = is_error * (-1.0 if maximize else 1.0)
    bounds = lower, upper, np.where(is_error, 0, -inf)
    return pivotry.Model(costs, matrix, *bounds, maximize=maximize, constant=7)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_regression_takes_few_pivots(maximize):
    model = regression(maximize=maximize)
    result, plain = pivotry.solve(model), pivotry.solve(model, presolve=False)
    assert result.stats["dualized"] == 1
    assert "iterations_before_postsolve" not in result.stats
    assert result.iterations < plain.iterations / 5
    assert result.x == pytest.approx(plain.x, abs=1e-9)
    assert result.duals == pytest.approx(plain.duals, abs=1e-9)
    assert pivotry.solve(model, basis=result.basis).iterations == 0


def test_absolute_values_written_as_two_inequalities_leave_no_rows():
    rng = np.random.default_rng(0)
    data, unit, target = rng.normal(size=(300, 5)), sparse.eye_array(300), rng.normal(size=300)
    matrix = sparse.block_array([[data, unit], [-data, unit]])
    rows = [(value, inf) for value in (*target, *-target)]
    problem = make_problem(matrix, [0] * 5 + [1] * 300, rows, [(-inf, inf)] * 305)
    reduction = presolve(problem)
    assert reduction.problem.matrix.shape == (5, 300)
    assert_optimal(problem, reduction.postsolve(solve(reduction.problem)))


@pytest.mark.parametrize("maximize", [False, True])
def test_progress_shows_the_objective_of_the_model(maximize):
    class Reporter:
        allows_presolve = True

        def see(self, run, entering, leaving):
            run._report()

    reports = []
    run = Run(regression(maximize=maximize), Config(), reports.append)
    run.watch(Reporter())
    result = finish(run, None)
    assert result.stats["dualized"] == 1
    assert reports[-1].objective == pytest.approx(result.objective, rel=1e-3)


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_a_method_that_is_asked_for_runs_on_the_model(method):
    assert not pivotry.solve(regression(), method=method).stats.get("dualized")


def test_an_iteration_limit_leaves_a_basis_of_the_model():
    model = regression()
    stopped = pivotry.solve(model, iteration_limit=3)
    assert (stopped.status, stopped.stats["dualized"]) == ("iteration_limit", 1)
    resumed = pivotry.solve(model, basis=stopped.basis)
    assert not resumed.warnings
    assert resumed.objective == pytest.approx(pivotry.solve(model).objective)


def test_an_infeasible_model_gets_its_ray():
    cycle = [([1, -1, 0], 1, inf), ([0, 1, -1], 1, inf), ([-1, 0, 1], 1, inf)]
    model = regression(more=cycle)
    result = pivotry.solve(model)
    assert (result.status, result.stats["dualized"]) == ("infeasible", 1)
    assert pivotry.check(model, result).holds


def test_an_unbounded_model_gets_its_ray():
    problem = Problem.from_model(regression())
    costs = problem.costs.copy()
    costs[0] = 1e4
    model = as_model(attrs.evolve(problem, costs=costs))
    result = pivotry.solve(model)
    assert (result.status, result.stats["dualized"]) == ("unbounded", 1)
    assert pivotry.check(model, result).holds


@pytest.mark.parametrize(("rows", "features"), [(100, 40), (30, 3)])
def test_a_model_that_is_not_tall_or_is_tiny_stays(rows, features):
    assert presolve(Problem.from_model(regression(rows, features)), ["dualization"]) is None


def test_a_dual_with_many_copies_of_each_row_is_not_built():
    rng = np.random.default_rng(0)

    def tariff(steps):
        matrix = sparse.hstack([rng.random((3000, 20)), *[sparse.eye_array(3000)] * steps])
        n = matrix.shape[1]
        return make_problem(matrix, rng.random(n), [(5, 5)] * 3000, [(0, 1)] * n)

    assert presolve(tariff(3), ["dualization"]).dual is not None
    assert presolve(tariff(20), ["dualization"]) is None
