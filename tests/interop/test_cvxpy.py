import numpy as np
import pytest

import pivotry

cp = pytest.importorskip("cvxpy")
PIVOTRY = pytest.importorskip("pivotry.interop.cvxpy").PIVOTRY


def fit(maximize=False):
    rng = np.random.default_rng(0)
    x, limit = cp.Variable(8, bounds=[-1, 2]), cp.Parameter(value=0.2)
    error = cp.norm1(rng.normal(size=(15, 8)) @ x - rng.normal(size=15)) + 3
    constraints = [cp.sum(x) == 1, x[:4] <= limit, rng.normal(size=(3, 8)) @ x >= 0.3]
    return (
        cp.Problem(cp.Maximize(-error) if maximize else cp.Minimize(error), constraints),
        x,
        limit,
    )


def values(problem, x):
    duals = [constraint.dual_value for constraint in problem.constraints]
    return np.hstack([problem.value, problem.solution.opt_val, x.value, *duals])


@pytest.mark.parametrize("maximize", [False, True])
def test_values_and_duals_are_those_of_another_solver(maximize, capfd):
    problem, x, _ = fit(maximize)
    problem.solve(solver=PIVOTRY())
    assert capfd.readouterr() == ("", "")
    assert (problem.status, problem.solver_stats.solver_name) == (cp.OPTIMAL, "PIVOTRY")
    ours = values(problem, x)
    problem.solve(solver=cp.SCIPY)
    assert ours == pytest.approx(values(problem, x), abs=1e-7)


def test_infeasible_with_a_proof_and_unbounded():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(x[0]), [cp.sum(x) <= 1, x >= 1])
    assert (problem.solve(solver=PIVOTRY()), problem.status) == (np.inf, cp.INFEASIBLE)
    assert np.hstack([c.dual_value for c in problem.constraints]) == pytest.approx([1, 1, 1])
    problem = cp.Problem(cp.Minimize(x[0]))
    assert (problem.solve(solver=PIVOTRY()), problem.status) == (-np.inf, cp.UNBOUNDED)


def test_a_limit_is_a_user_limit():
    problem, _, _ = fit()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=PIVOTRY(), iteration_limit=1)
    assert (problem.status, problem.solver_stats.num_iters) == (cp.USER_LIMIT, 1)


def test_a_warm_start_after_a_new_parameter():
    problem, _, limit = fit()
    problem.solve(solver=PIVOTRY())
    limit.value = 0.19
    warm = problem.solve(solver=PIVOTRY()), problem.solver_stats.num_iters
    cold = problem.solve(solver=PIVOTRY(), warm_start=False), problem.solver_stats.num_iters
    assert warm[0] == pytest.approx(cold[0])
    assert warm[1] < cold[1] / 2
    problem.solve(solver=PIVOTRY(scaler="none"))
    assert problem.solver_stats.extra_stats.strategies["scaler"]["name"] == "none"


def test_integer_variables_are_refused_unless_relaxed():
    pick, count = cp.Variable(2, boolean=True), cp.Variable(integer=True)
    problem = cp.Problem(cp.Maximize(pick @ [2, 1] + count), [cp.sum(pick) <= 1.5, count <= 0.25])
    with pytest.raises(cp.SolverError, match="relax=True") as caught:
        problem.solve(solver=PIVOTRY())
    assert isinstance(caught.value, pivotry.PivotryError)
    assert problem.solve(solver=PIVOTRY(relax=True)) == pytest.approx(2.75)
    assert pick.value == pytest.approx([1, 0.5])


def test_a_quadratic_problem_is_refused():
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.sum_squares(cp.Variable(2) - 1))).solve(solver=PIVOTRY())
