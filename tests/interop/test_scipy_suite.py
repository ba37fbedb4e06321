"""SciPy's own installed tests of the HiGHS methods, run on `pivotry.linprog`."""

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


class TestInteriorPoint(suite.TestLinprogHiGHSIPM):
    @pytest.mark.filterwarnings("ignore:SciPy has deprecated")
    @pytest.mark.parametrize("method", ["highs-ipm", "interior-point", "highs", "highs-ds"])
    def test_the_method_selects_the_start(self, method):
        c, *rows, bounds = suite.very_random_gen(0)
        answer = pivotry.linprog(c, *rows, bounds, method)
        interior = method in ("highs-ipm", "interior-point")
        assert list(answer.result.stats["start_used"]) == [
            "interior-point" if interior else "triangular"
        ]

    @pytest.mark.filterwarnings("ignore:SciPy has deprecated")
    def test_the_callback_contract_of_the_deprecated_method(self):
        self.method = "interior-point"
        suite.generic_callback_test(self)

    def test_a_callback_sees_crossover(self):
        seen, (rows, sums, costs, *_) = [], suite.magic_square(3)
        keys = {"bounds": (0, 1), "method": self.method, "callback": seen.append}
        # With no costs every feasible point is optimal, so the interior one is no vertex.
        answer = pivotry.linprog(0 * costs, A_eq=rows, b_eq=sums, **keys)
        assert len(seen) >= answer.crossover_nit > 0


@pytest.mark.parametrize(
    "name", ["test_unknown_solvers_and_options", "test_choose_solver", "test_deprecation"]
)
def test_functions_of_the_suite(name):
    getattr(suite, name)()
