import importlib
import sys

import numpy as np
import pytest

import pivotry

pulp = pytest.importorskip("pulp")
PIVOTRY = pytest.importorskip("pivotry.interop.pulp").PIVOTRY
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

PULP_4 = hasattr(pulp, "LpSolveStats")
OPTIMAL, NOT_SOLVED, INFEASIBLE, UNBOUNDED = 1, 0, -1, -2  # the same in every version


def variable(problem, *arguments):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments)


def rows_of(problem):
    return problem.constraints() if PULP_4 else list(problem.constraints.values())


def status(problem, solver):
    answer = problem.solve(solver)
    return answer.status if PULP_4 else answer


def blend(sense=pulp.LpMinimize, category="Continuous", side=0.5):
    rng = np.random.default_rng(0)
    problem = pulp.LpProblem("blend", sense)
    x = [variable(problem, f"x{j:02}", -1, 4, category) for j in range(12)]
    problem += pulp.lpDot(rng.normal(size=12).tolist(), x) + 7
    for i in range(9):
        row = pulp.lpDot(rng.normal(size=12).tolist(), x)
        problem += (row <= 2, row >= -1, row == side)[i % 3], f"row{i}"
    return problem, x


def values(problem):
    variables = [(variable.varValue, variable.dj) for variable in problem.variables()]
    rows = [(row.pi, row.slack) for row in rows_of(problem)]
    return np.array([*variables, *rows, (problem.objective.value(), 0)], float)


@pytest.mark.skipif(PULP_4, reason="it comes with no solver")
@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_duals_and_slacks_are_those_of_the_default_solver(sense):
    cbc = pulp.PULP_CBC_CMD(msg=False)
    if not cbc.available():
        pytest.skip("PuLP has no CBC here")
    (ours, _), (theirs, _) = blend(sense), blend(sense)
    assert ours.solve(PIVOTRY()) == theirs.solve(cbc) == pulp.LpStatusOptimal
    assert ours.sol_status == theirs.sol_status
    assert values(ours) == pytest.approx(values(theirs), abs=1e-5)


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_a_dual_is_the_rate_of_change_of_the_objective(sense):
    problem, _ = blend(sense)
    problem.solve(PIVOTRY())
    rate = sum(equation.pi for equation in rows_of(problem)[2::3])
    expected = problem.objective.value() + 1e-3 * rate
    assert abs(rate) > 0.01
    problem, _ = blend(sense, side=0.501)
    problem.solve(PIVOTRY())
    assert problem.objective.value() == pytest.approx(expected, abs=1e-9)


def test_statuses_and_no_stale_values(capfd):
    problem, x = blend()
    problem.solve(PIVOTRY())
    limit = pulp.LpSolveStatus.IterationLimit if PULP_4 else NOT_SOLVED
    assert status(problem, PIVOTRY(iteration_limit=1)) == limit
    problem += x[0] + x[1] >= 100
    assert status(problem, PIVOTRY()) == INFEASIBLE
    assert PULP_4 or x[0].value() is None
    assert np.isnan(values(problem)[:-1]).all()
    runaway = pulp.LpProblem()
    runaway += variable(runaway, "free")
    assert status(runaway, PIVOTRY()) == UNBOUNDED
    assert capfd.readouterr() == ("", "")


def test_problems_with_parts_missing():
    problem = pulp.LpProblem()
    assert status(problem, PIVOTRY()) == OPTIMAL
    x = variable(problem, "x")
    problem += 2 * x == 3
    assert status(problem, PIVOTRY()) == OPTIMAL
    assert x.value() == 1.5


def test_integer_variables_are_refused_unless_relaxed():
    problem, _ = blend(category="Integer")
    with pytest.raises(pulp.PulpSolverError, match="mip=False") as caught:
        problem.solve(PIVOTRY())
    assert isinstance(caught.value, pivotry.PivotryError)
    problem.solve(PIVOTRY(mip=False))
    relaxation, _ = blend()
    relaxation.solve(PIVOTRY())
    assert values(problem) == pytest.approx(values(relaxation))


def test_integer_variables_that_are_fixed_need_no_relaxing():
    problem = pulp.LpProblem()
    count, x = variable(problem, "count", 3, 3, "Integer"), variable(problem, "x")
    problem += 2 * x == count
    assert (status(problem, PIVOTRY()), x.value()) == (OPTIMAL, 1.5)
    assert problem.solverModel.warnings == ()
    count.lowBound = count.upBound = 2.5
    with pytest.raises(pulp.PulpSolverError, match="integer"):
        problem.solve(PIVOTRY())


def test_sos_constraints_are_refused_by_name_or_dropped_with_a_warning():
    problem, x = blend()
    if PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {x[0]: 1, x[1]: 2})
    else:
        problem.sos1["one"] = {x[0]: 1, x[1]: 2}
    with pytest.raises(pulp.PulpSolverError, match="has SOS constraints"):
        problem.solve(PIVOTRY())
    with pytest.warns(UserWarning, match="SOS constraints were dropped"):
        assert status(problem, PIVOTRY(mip=False)) == OPTIMAL
    assert "SOS" in problem.solverModel.warnings[0]


def test_a_doubtful_optimum_says_so(doubt):
    doubt("pivotry.interop.pulp", "solve")
    problem, _ = blend()
    with pytest.warns(UserWarning, match="is doubtful: a reason$"):
        assert status(problem, PIVOTRY()) == OPTIMAL
    assert PULP_4 or problem.sol_status == pulp.LpSolutionIntegerFeasible


def test_a_warm_start_follows_names():
    problem, x = blend()
    problem.solve(PIVOTRY(warmStart=True))
    problem += x[0] + variable(problem, "a_first_name", 0) <= 100
    problem.solve(PIVOTRY(warmStart=True))
    assert problem.solverModel.iterations == 0
    problem.solve(PIVOTRY())
    assert problem.solverModel.iterations > 0


def test_settings_reach_the_solve_and_survive_a_copy_and_a_dictionary():
    solver = PIVOTRY(timeLimit=30, scaler="none", threads=4, keepFiles=True, timeMode="elapsed")
    for twin in (solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        problem, _ = blend()
        problem.solve(twin)
        ran = problem.solverModel.strategies
        assert (ran["time_limit"], ran["scaler"]["name"]) == (30, "none")
    with pytest.raises(pivotry.ConfigError, match="scaler"):
        PIVOTRY(scalar="none")


@pytest.mark.parametrize("version", ["2.8.0", "5.0.0"])
def test_an_unsupported_version_is_refused_at_import(monkeypatch, version):
    monkeypatch.setattr(pulp, "__version__", version)
    monkeypatch.delitem(sys.modules, "pivotry.interop.pulp")
    with pytest.raises(ImportError, match=f"PuLP {version}: install 'pulp>=2.9,<5'"):
        importlib.import_module("pivotry.interop.pulp")


def test_a_bound_that_becomes_infinite_is_warned_of():
    problem = pulp.LpProblem()
    make = getattr(problem, "add_variable", pulp.LpVariable)
    problem += make("x", 0, 2.1e20)
    with pytest.warns(UserWarning, match="2.1e.20.*infinite"):
        problem.solve(PIVOTRY(msg=False))
