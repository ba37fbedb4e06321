import importlib
import sys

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
    if np.lib.NumpyVersion(cp.__version__) >= "1.9.0":  # earlier ones drop the proof
        assert np.hstack([c.dual_value for c in problem.constraints]) == pytest.approx([1, 1, 1])
    problem = cp.Problem(cp.Minimize(x[0]))
    assert (problem.solve(solver=PIVOTRY()), problem.status) == (-np.inf, cp.UNBOUNDED)


@pytest.mark.parametrize(
    ("limit", "iterations"), [({"iteration_limit": 1}, 1), ({"time_limit": 0}, 0)]
)
def test_a_limit_is_a_user_limit_and_leaves_no_older_duals(limit, iterations):
    problem, _, _ = fit()
    problem.solve(solver=PIVOTRY())
    optimal_dual = problem.constraints[0].dual_value
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=PIVOTRY(), warm_start=False, **limit)
    assert (problem.status, problem.solver_stats.num_iters) == (cp.USER_LIMIT, iterations)
    assert problem.constraints[0].dual_value != optimal_dual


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


@pytest.mark.parametrize("other", [{"nonneg": True}, {"bounds": [0, 5]}, {}], ids=str)
@pytest.mark.parametrize("kind", ["boolean", "integer"])
@pytest.mark.parametrize("shape", [(), (2,), (2, 2)], ids=str)
def test_relaxed_values_are_not_rounded_afterwards(shape, kind, other):
    pick, rest = cp.Variable(shape, **{kind: True}), cp.Variable(**other)
    problem = cp.Problem(cp.Maximize(cp.sum(pick) - rest), [pick <= 0.75, rest >= 0])
    for _ in range(2):
        assert problem.solve(solver=PIVOTRY(relax=True)) == 0.75 * pick.size
        assert np.all(pick.value == 0.75)
    # The variable is still what it was, to CVXPY and to its other solvers.
    assert np.all(pick.project(np.full(shape, 0.75)) == 1)
    assert problem.solve(solver=cp.SCIPY) == 0
    assert "project" not in vars(pick) or not other


@pytest.mark.parametrize("kind", ["boolean", "integer"])
@pytest.mark.parametrize("relax", [False, True])
def test_the_entries_beside_an_integer_one_are_free_and_continuous(kind, relax):
    x, rest = cp.Variable(2, **{kind: [(0,)]}), cp.Variable(nonneg=True)
    problem = cp.Problem(cp.Minimize(x[1] + rest), [x[0] == 1, x[1] >= -2.5])
    assert problem.solve(solver=PIVOTRY(relax=relax)) == -2.5
    assert x.value.tolist() == [1, -2.5]


def test_a_bound_that_becomes_infinite_warns():
    x = cp.Variable()
    with pytest.warns(UserWarning, match=r"2.1e\+20 .* infinite"):
        cp.Problem(cp.Maximize(x), [x <= 2.1e20]).solve(solver=PIVOTRY())


def test_a_quadratic_problem_is_refused():
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.sum_squares(cp.Variable(2) - 1))).solve(solver=PIVOTRY())


def test_cones_that_come_from_complex_variables_are_refused():
    z = cp.Variable(complex=True)
    with pytest.raises(cp.SolverError, match="only linear programs"):
        cp.Problem(cp.Maximize(cp.real(z)), [cp.abs(z) <= 2]).solve(solver=PIVOTRY())
    linear = cp.Problem(cp.Maximize(cp.real(z)), [cp.real(z) + cp.imag(z) <= 2, cp.imag(z) >= 0.5])
    assert linear.solve(solver=PIVOTRY()) == 1.5


@pytest.mark.parametrize(
    ("attributes", "lowest", "highest"),
    [
        ({"nonneg": True}, 0, 9),
        ({"nonpos": True}, -9, 0),
        ({"bounds": [None, 2]}, -9, 2),
        ({"bounds": [np.array([[1, 2], [3, 4]]), 5]}, [[1, 2], [3, 4]], 5),
        ({"nonneg": True, "bounds": [1, 2]}, 1, 2),
    ],
    ids=str,
)
def test_the_attributes_of_a_variable_are_bounds(attributes, lowest, highest):
    try:
        first, x = cp.Variable(3, bounds=[7, 8]), cp.Variable((2, 2), **attributes)
    except ValueError:
        pytest.skip("this CVXPY takes one attribute at most")
    for sense, expected in ((cp.Minimize, lowest), (cp.Maximize, highest)):
        cp.Problem(sense(cp.sum(first) + cp.sum(x)), [x >= -9, x <= 9]).solve(solver=PIVOTRY())
        assert (x.value == expected).all()


@pytest.mark.skipif(np.lib.NumpyVersion(cp.__version__) < "1.9.0", reason="new in CVXPY 1.9")
def test_a_parameter_as_a_bound_beside_a_sign():
    least = cp.Parameter()
    problem = cp.Problem(cp.Minimize(cp.Variable(nonneg=True, bounds=[least, 5])))
    for least.value, expected in ((2, 2), (3, 3), (-1, 0)):
        assert problem.solve(solver=PIVOTRY()) == expected


def test_integer_variables_that_are_fixed_need_no_relaxing():
    pick, x = cp.Variable(2, boolean=True), cp.Variable()
    rows = [x <= pick @ [2.5, 4], pick[0] == 1]
    problem = cp.Problem(cp.Maximize(x), [*rows, -3 * pick[1] >= 0])
    assert problem.solve(solver=PIVOTRY()) == 2.5
    assert problem.solver_stats.extra_stats.warnings == ()
    for last in (pick[1] == 0.5, pick[1] >= 0, pick[1] + x == 0):
        with pytest.raises(cp.SolverError, match="integer"):
            cp.Problem(cp.Maximize(x), [*rows, last]).solve(solver=PIVOTRY())


@pytest.mark.parametrize(
    ("least", "sign", "status", "value"),
    [
        (0, 1, cp.OPTIMAL_INACCURATE, 0),
        (2, 1, cp.INFEASIBLE_INACCURATE, np.inf),
        (0, -1, cp.UNBOUNDED_INACCURATE, -np.inf),
    ],
)
def test_a_doubtful_verdict_is_inaccurate(doubt, least, sign, status, value):
    doubt("pivotry.interop.cvxpy", "finish")
    x = cp.Variable(2, nonneg=True)
    problem = cp.Problem(cp.Minimize(sign * x[1]), [x[0] <= 1, x[0] >= least])
    with pytest.warns(UserWarning, match="doubtful: a reason|inaccurate") as caught:
        assert (problem.solve(solver=PIVOTRY()), problem.status) == (value, status)
    assert len(caught) == 2


@pytest.mark.parametrize("version", ["1.5.4", "2.0.0"])
def test_an_unsupported_version_is_refused_at_import(monkeypatch, version):
    monkeypatch.setattr(cp, "__version__", version)
    monkeypatch.delitem(sys.modules, "pivotry.interop.cvxpy")
    with pytest.raises(ImportError, match=f"CVXPY {version}: install 'cvxpy>=1.6,<2'"):
        importlib.import_module("pivotry.interop.cvxpy")
