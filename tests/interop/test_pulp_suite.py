"""PuLP's own installed tests of a solver, run on `PIVOTRY`."""

import pytest

pulp = pytest.importorskip("pulp")
PIVOTRY = pytest.importorskip("pivotry.interop.pulp").PIVOTRY
PULP_4 = hasattr(pulp, "LpSolveStats")
suite = pytest.importorskip("pulp.tests.solver_common" if PULP_4 else "pulp.tests.test_pulp")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::UserWarning")

# docs/pulp.md lists these too.
NEED_INTEGERS = [
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
]
if PULP_4:
    NEED_INTEGERS += [
        "test_decimal_815",
        "test_stats_objective_sense_max",
        "test_stats_objective_sense_min",
    ]
CANNOT_PASS = dict.fromkeys(NEED_INTEGERS, "it has integer variables")
if not PULP_4:
    CANNOT_PASS["test_repeated_name"] = "it lets only listed solvers refuse a repeated name"


@pytest.fixture(autouse=True)
def _prepare(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the tests write files
    if reason := CANNOT_PASS.get(request.node.name):
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))


class TestPivotry(suite.BaseSolverTest.PuLPTest):
    solveInst = PIVOTRY
    if PULP_4:  # which skips these unless a solver asks for them
        pulp_test_overrides = dict.fromkeys(
            ["test_dual_variables_reduced_costs", "test_sequential_solve"],
            suite.PulpTestConfig(skip=False),
        )
