"""What the two methods must do beyond reaching the answer."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from random_models import oracle, packing_model

BOTH = pytest.mark.parametrize("method", ["dual", "primal"])
PLAIN = {"presolve": False, "scaler": "none"}


def phases(result):
    return {phase for phase, count in result.stats["iterations_by_phase"].items() if count}


@BOTH
def test_the_method_asked_for_does_the_work(method):
    result = pivotry.solve(packing_model(0, 40, 80), method=method, presolve=False)
    by_phase = result.stats["iterations_by_phase"]
    own = sum(count for phase, count in by_phase.items() if phase.startswith(method))
    assert sum(by_phase.values()) == result.iterations
    assert own > 0.9 * result.iterations > 0


@BOTH
def test_beales_example_does_not_cycle(method):
    model = pivotry.Model(
        [-0.75, 150, -0.02, 6],
        [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]],
        row_upper=[0, 0, 1],
    )
    assert pivotry.solve(model, method=method, **PLAIN).objective == pytest.approx(-0.05)
    # A given basis starts without a perturbation.
    slacks = pivotry.Basis([1] * 4, [0] * 3)
    assert pivotry.solve(model, basis=slacks, method=method, **PLAIN).objective == pytest.approx(
        -0.05
    )


@BOTH
@pytest.mark.parametrize("warm", [False, True])
def test_a_wholly_degenerate_assignment_ends(method, warm):
    n = 40
    eye, ones = scipy.sparse.eye_array(n), np.ones((1, n))
    matrix = scipy.sparse.vstack([scipy.sparse.kron(eye, ones), scipy.sparse.kron(ones, eye)])
    model = pivotry.Model(np.random.default_rng(0).integers(0, 2, n * n), matrix, 1, 1)
    basis = pivotry.Basis([1] * n * n, [0] * 2 * n) if warm else None
    result = pivotry.solve(model, basis=basis, method=method, **PLAIN)
    assert (result.status, result.objective) == oracle(model)
    assert result.iterations < 50 * n


@pytest.mark.parametrize(("cheapest", "most"), [(1, 5), (8.999, 40)])
def test_one_dual_iteration_flips_many_bounds(cheapest, most):
    """A knapsack's relaxation is solved by sorting, which is what one long step does."""
    rng = np.random.default_rng(0)
    # In the second case the perturbation is larger than the differences between the costs.
    weights = rng.uniform(1, 2, 2000)
    costs = weights * rng.uniform(cheapest, 9, 2000)
    model = pivotry.Model(costs, [weights], 1000.0, 1000.0, 0, 1)
    result = pivotry.solve(model, method="dual", **PLAIN)
    order = np.argsort(costs / weights)
    taken = np.clip((1000 - np.cumsum(weights[order])) / weights[order] + 1, 0, 1)
    assert result.objective == pytest.approx(costs[order] @ taken, rel=1e-12)
    assert result.iterations <= most < np.count_nonzero(result.x)


def test_dual_phase_one_runs_only_when_the_start_is_dual_infeasible():
    packing = packing_model(1, 30, 60)
    covering = pivotry.Model(packing.costs, packing.matrix, row_lower=1)
    assert "dual phase 1" in phases(pivotry.solve(packing, method="dual", presolve=False))
    assert "dual phase 1" not in phases(pivotry.solve(covering, method="dual", presolve=False))
    assert "primal phase 1" in phases(pivotry.solve(covering, method="primal", presolve=False))


@BOTH
def test_duals_are_rates_of_change_in_the_models_own_sense(method):
    model = packing_model(2, 15, 30)
    result = pivotry.solve(model, method=method)
    for i in range(15):
        upper = model.row_upper + 1e-6 * (np.arange(15) == i)
        _, moved = oracle(pivotry.Model(model.costs, model.matrix, row_upper=upper, maximize=True))
        assert result.duals[i] == pytest.approx((moved - result.objective) / 1e-6, abs=1e-5)
    assert result.reduced_costs == pytest.approx(model.costs - result.duals @ model.matrix)


def test_a_singular_start_is_repaired_with_slacks():
    model = pivotry.Model([1, 2, 3], [[1, 2, 0], [2, 4, 1]], [2, 5], [2, 5])
    result = pivotry.solve(model, basis=pivotry.Basis([0, 0, 1], [1, 1]))
    assert result.stats["repaired_columns"] == 1
    assert result.objective == pytest.approx(5)


def test_the_crash_puts_free_of_cost_columns_into_equations():
    """x[i] - x[i - 1] = 1 has one solution, and a triangular basis that is optimal at once."""
    n = 50
    matrix = scipy.sparse.eye_array(n) - scipy.sparse.eye_array(n, k=-1)
    result = pivotry.solve(pivotry.Model(np.zeros(n), matrix, 1, 1), presolve=False)
    assert result.x == pytest.approx(np.arange(1, n + 1))
    assert result.iterations < n / 2


@BOTH
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_models_with_nothing_in_them(method, shape):
    model = pivotry.Model(np.ones(shape[1]), np.zeros(shape), -1, 1, 2, 3, constant=1.5)
    for presolve in (True, False):
        result = pivotry.solve(model, method=method, presolve=presolve)
        assert (result.status, result.objective) == ("optimal", 1.5 + 2 * shape[1])


@BOTH
def test_an_iterations_work_does_not_grow_with_the_number_of_rows(method):
    def work_per_iteration(copies):
        block = packing_model(3, 10, 20, per_column=3)
        model = pivotry.Model(
            np.tile(block.costs, copies),
            scipy.sparse.block_diag([block.matrix] * copies),
            row_upper=np.tile(block.row_upper, copies),
            maximize=True,
        )
        result = pivotry.solve(model, method=method, presolve=False)
        return (result.stats["solve_work"] + result.stats["pivot_row_work"]) / result.iterations

    assert work_per_iteration(2000) < 2 * work_per_iteration(100)


@pytest.mark.parametrize(
    ("rows", "row_lower", "method"),
    [
        ([[2, -1], [-1, 2]], -np.inf, "primal"),
        ([[2, -1], [-1, 2]], 0.5, "dual"),
        ([[2, 1], [1, 2]], -np.inf, "dual"),
    ],
    ids=["feasible and unboxed", "infeasible", "boxed by its rows"],
)
def test_the_primal_method_begins_where_only_the_dual_would_need_a_first_phase(
    open_engine, rows, row_lower, method
):
    parts = open_engine(pivotry.Model([-1, -1], rows, row_lower, 1), cold=True, tighten=True)
    phases = []
    assert parts.run("auto", each=lambda *_: phases.append(parts.phase)) == "optimal"
    assert phases[0].startswith(method)
