import numpy as np
import pytest

import pivotry

pulp = pytest.importorskip("pulp")
PIVOTRY = pytest.importorskip("pivotry.interop.pulp").PIVOTRY
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def blend(sense=pulp.LpMinimize, category="Continuous"):
    rng = np.random.default_rng(0)
    problem = pulp.LpProblem("blend", sense)
    x = [pulp.LpVariable(f"x{j}", -1, 4, category) for j in range(12)]
    problem += pulp.lpDot(rng.normal(size=12).tolist(), x) + 7
    for i in range(9):
        row = pulp.lpDot(rng.normal(size=12).tolist(), x)
        problem += (row <= 2, row >= -1, row == 0.5)[i % 3], f"row{i}"
    return problem, x


def values(problem):
    variables = [(variable.varValue, variable.dj) for variable in problem.variables()]
    rows = [(row.pi, row.slack) for row in problem.constraints.values()]
    return np.array([*variables, *rows, (problem.objective.value(), problem.sol_status)])


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_duals_and_slacks_are_those_of_the_default_solver(sense):
    cbc = pulp.PULP_CBC_CMD(msg=False)
    if not cbc.available():
        pytest.skip("PuLP has no CBC here")
    (ours, _), (theirs, _) = blend(sense), blend(sense)
    assert ours.solve(PIVOTRY()) == theirs.solve(cbc) == pulp.LpStatusOptimal
    assert values(ours) == pytest.approx(values(theirs), abs=1e-5)


def test_statuses_and_no_stale_values(capfd):
    problem, x = blend()
    problem.solve(PIVOTRY())
    assert problem.solve(PIVOTRY(iteration_limit=1)) == pulp.LpStatusNotSolved
    problem += x[0] + x[1] >= 100
    assert problem.solve(PIVOTRY()) == problem.status == pulp.LpStatusInfeasible
    assert x[0].value() is None
    runaway = pulp.LpProblem()
    runaway += pulp.LpVariable("free")
    assert runaway.solve(PIVOTRY()) == pulp.LpStatusUnbounded
    assert capfd.readouterr() == ("", "")


def test_problems_with_parts_missing():
    problem, x = pulp.LpProblem(), pulp.LpVariable("x")
    assert problem.solve(PIVOTRY()) == pulp.LpStatusOptimal
    problem += 2 * x == 3
    assert problem.solve(PIVOTRY()) == pulp.LpStatusOptimal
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


def test_a_warm_start_follows_names():
    problem, x = blend()
    problem.solve(PIVOTRY(warmStart=True))
    problem += x[0] + pulp.LpVariable("a_first_name", 0) <= 100
    problem.solve(PIVOTRY(warmStart=True))
    assert problem.solverModel.iterations == 0
    problem.solve(PIVOTRY())
    assert problem.solverModel.iterations > 0


def test_settings_reach_the_solve_and_survive_a_copy():
    problem, _ = blend()
    problem.solve(PIVOTRY(timeLimit=30, scaler="none", threads=4).copy())
    ran = problem.solverModel.strategies
    assert (ran["time_limit"], ran["scaler"]["name"]) == (30, "none")
    with pytest.raises(pivotry.ConfigError, match="scaler"):
        PIVOTRY(scalar="none")
