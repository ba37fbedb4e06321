"""CVXPY's own installed tests of an LP solver, run on `PIVOTRY`."""

import pytest

cp = pytest.importorskip("cvxpy")
PIVOTRY = pytest.importorskip("pivotry.interop.cvxpy").PIVOTRY
suite = pytest.importorskip("cvxpy.tests.solver_test_helpers")

TESTS = {
    name: getattr(group, name)
    for title, group in vars(suite).items()
    if title.startswith("StandardTest")
    for name in vars(group)
    if name.startswith("test_lp") or name == "test_mi_lp_0"  # whose integer variable is fixed
}
# docs/cvxpy.md lists this too, and the groups that need integers or cones.
CANNOT_PASS = {"test_lp_7": "it imports the SDPA solver, to test its multiple precision"}


def test_the_suite_is_found():
    assert {"test_lp_0", "test_lp_6", "test_mi_lp_0"} <= TESTS.keys()


@pytest.mark.parametrize("name", TESTS)
def test_a_linear_program(name):
    if name in CANNOT_PASS:
        pytest.skip(CANNOT_PASS[name])
    TESTS[name](PIVOTRY())


@pytest.mark.parametrize("name", ["mi_lp_1", "qp_0", "socp_0", "sdp_2", "expcone_1", "pcp_1"])
def test_any_other_program_is_refused(name):
    with pytest.raises(cp.SolverError):
        getattr(suite, name)().solve(PIVOTRY())
