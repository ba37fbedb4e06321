"""The engine as a handle: it pauses and resumes, and drops only what a change has outdated."""

import math

import attrs
import numpy as np
import pytest

import pivotry
from pivotry.model.problem import Problem
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem
from pivotry.simplex.starting import LiveModel, find
from points import garbage, start_that
from random_models import medium_model, oracle, packing_model


class Wandering(pivotry.Pricing):
    """Each call changes its later choices, so one call too many would show."""

    def choose(self, candidates):
        self.calls = getattr(self, "calls", 0) + 1
        best = np.argsort(-candidates.infeasibilities)[:2]
        best = best[candidates.infeasibilities[best] > 0]
        return best[self.calls % len(best)]


def started(model, method="auto", **keys):
    config, (rows, columns) = pivotry.Config(**keys), model.shape
    problem = ScaledProblem(Problem.from_model(model), np.ones(rows), np.ones(columns))
    strategies = config.create()
    engine = Engine(problem, strategies, config, Monitor(), True)
    engine.begin(method, 1e-7, 1e-7)
    engine.start_from(find(strategies.start[0], LiveModel(problem, method, 1, engine.monitor)))
    return engine


def solve_in_slices(engine, work=math.inf, iterations=math.inf):
    """The pivots, and the phase of each pause."""
    pivots, pauses = [], []
    while True:
        limits = engine.iterations + iterations, engine.work + work
        outcome = engine.run(*limits, lambda *pair: pivots.append(pair))
        if outcome not in ("work_limit", "iteration_limit"):
            return outcome, pivots, pauses
        assert engine.iterations == limits[0] or engine.work >= limits[1]
        pauses.append(engine.progress()[0])


CASES = {
    "dual": (medium_model(1), {"method": "dual"}, {"dual phase 1", "dual phase 2"}),
    "primal": (medium_model(1), {"method": "primal"}, {"primal phase 1", "primal phase 2"}),
    "sifting": (packing_model(0, 60, 3000), {"method": "dual"}, {"dual phase 2"}),
    "a rule with a memory": (medium_model(2), {"pricing": Wandering}, {"dual phase 2"}),
    "a rough point": (medium_model(3), {"start": start_that(garbage(1))}, {"crossover"}),
}


@pytest.mark.parametrize("budget", [{"work": 1}, {"work": 3000}, {"iterations": 1}], ids=str)
@pytest.mark.parametrize(("model", "keys", "phases"), CASES.values(), ids=CASES)
def test_pauses_change_no_pivot_and_no_counter(model, keys, phases, budget):
    whole, sliced = started(model, **keys), started(model, **keys)
    outcome, pivots, pauses = solve_in_slices(sliced, **budget)
    assert (outcome, pivots, []) == solve_in_slices(whole)
    assert sliced.counters.read() == whole.counters.read()
    assert sliced.vertex().x.tolist() == whole.vertex().x.tolist()
    assert set(pauses) >= phases


def test_the_counted_work_is_the_sum_of_its_parts():
    stats = pivotry.solve(medium_model(0)).stats
    parts = stats["factor_work"], stats["solve_work"], stats["pivot_row_work"]
    assert min(parts) > 0
    assert stats["work"] == pytest.approx(sum(parts), rel=1e-12)


@pytest.mark.parametrize("iterations", [0, 5, 40])
@pytest.mark.parametrize(("model", "keys", "_"), CASES.values(), ids=CASES)
def test_a_change_ends_a_paused_run(model, keys, _, iterations):
    engine = started(model, **keys)
    engine.run(iterations, math.inf)
    costs = model.costs * np.random.default_rng(0).uniform(0.5, 2.0, model.shape[1])
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    changed = pivotry.Model(costs, model.matrix, *bounds, maximize=model.maximize)
    engine.set_vectors(Problem.from_model(changed))
    status, objective = oracle(changed)
    assert engine.run(math.inf, math.inf) == status
    if status == "optimal":
        assert costs @ engine.vertex().x == pytest.approx(objective, rel=1e-7)


def same_basis(engine, problem):
    vertex = engine.vertex()
    engine.set_basis(vertex.column_status, vertex.row_status)


def other_costs(engine, problem):
    engine.set_vectors(attrs.evolve(problem, costs=2.0 * problem.costs))


def other_bounds(engine, problem):
    engine.set_vectors(attrs.evolve(problem, row_upper=2.0 * problem.row_upper))


@pytest.mark.parametrize(
    ("change", "factors_stay", "weights_stay", "x_stays"),
    [
        (other_costs, True, True, True),
        (other_bounds, True, True, False),
        (lambda engine, problem: engine.distrust(0.1), False, True, True),
        (same_basis, False, False, True),
    ],
)
def test_a_change_drops_only_what_depends_on_it(change, factors_stay, weights_stay, x_stays):
    model = packing_model(0, 40, 60)
    engine = started(model, "dual")
    assert engine.run(math.inf, math.inf) == "optimal"
    weights, x = sorted(engine.weights()), engine.vertex().x
    engine.counters.clear()
    change(engine, Problem.from_model(model))
    assert (sorted(engine.weights()) == weights) == weights_stay
    engine.begin("auto", 1e-7, 1e-7)
    assert engine.run(engine.iterations, math.inf) == "optimal"
    assert engine.counters.read()["factorizations"] == (not factors_stay)
    assert engine.vertex().x == pytest.approx(x if x_stays else 2.0 * x)


def test_only_new_bounds_have_the_values_computed_again():
    model, work = packing_model(0, 40, 60), {}
    for change in (other_costs, other_bounds):
        engine = started(model, "dual")
        engine.run(math.inf, math.inf)
        engine.counters.clear()
        change(engine, Problem.from_model(model))
        engine.run(math.inf, math.inf)
        work[change] = engine.counters.read()["solve_work"]
    assert 0 < work[other_costs] < work[other_bounds]


def test_a_variable_that_is_no_longer_fixed_returns_to_the_pivot_rows():
    """x1 is fixed in the first solve. In the second, the dual method needs it to meet the row."""
    upper = np.array([9.0, 0.0])
    model = pivotry.Model([1, 2], [[1, 1]], 1, math.inf, 0, upper)
    engine, problem = started(model, "dual", start="slack"), Problem.from_model(model)
    assert engine.run(math.inf, math.inf) == "optimal"
    engine.set_vectors(attrs.evolve(problem, column_upper=np.array([0.5, 9.0])))
    assert engine.run(math.inf, math.inf) == "optimal"
    assert engine.vertex().x.tolist() == [0.5, 0.5]


def test_pivots_by_hand_are_kept_after_a_start_was_cut_short():
    def endless(scaled):
        while True:
            scaled.report(0.0, 0.0)

    model = pivotry.Model([-1, -1], [[1, 2], [3, 1]], row_upper=[4, 6])
    solver = pivotry.Solver(model, start=[start_that(endless), "slack"], presolve=False)
    assert solver.solve(time_limit=0.01).status == "time_limit"
    solver.pivot("x0", "r1")
    solver.pivot("x1", "r0")
    assert solver.solve().iterations == 0
