"""SciPy's own installed tests of the HiGHS dual simplex, run on `pivotry.linprog`."""

import pytest
import scipy.optimize

import pivotry

suite = pytest.importorskip("scipy.optimize.tests.test_linprog")

# docs/linprog.md lists these too.
PECULIAR_TO_HIGHS = {
    "test_callback": "it asserts that a callback raises NotImplementedError",
    "test_maxiter": "it asserts that a certain model is not solved within three iterations",
}


@pytest.fixture(autouse=True)
def _swap_linprog(monkeypatch, request):
    monkeypatch.setattr(suite, "linprog", pivotry.linprog)
    monkeypatch.setattr(scipy.optimize, "linprog", pivotry.linprog)
    if reason := PECULIAR_TO_HIGHS.get(request.node.originalname):
        request.applymarker(pytest.mark.xfail(reason=reason))


class TestDualSimplex(suite.TestLinprogHiGHSSimplexDual):
    def test_the_callback_contract_of_the_other_methods(self):
        suite.generic_callback_test(self)


@pytest.mark.parametrize(
    "name", ["test_unknown_solvers_and_options", "test_choose_solver", "test_deprecation"]
)
def test_functions_of_the_suite(name):
    getattr(suite, name)()
