"""Pyomo's own installed tests of its solvers, run on Pivotry."""

import inspect

import pytest

import pivotry

pytest.importorskip("parameterized")
pyo = pytest.importorskip("pyomo.environ")
Pivotry = pytest.importorskip("pivotry.interop.pyomo").Pivotry
suite = pytest.importorskip("pyomo.contrib.solver.tests.solvers.test_solvers")

# Each must fail by an error of ours, most by the refusal of a model. docs/pyomo.md lists them too.
CANNOT_PASS = {
    "test_mutable_quadratic_coefficient": "it is quadratic",
    "test_mutable_quadratic_objective_qcp": "it is quadratic",
    "test_mutable_quadratic_objective_qp": "it is quadratic",
    "test_fixed_vars_4": "it is quadratic",
    "test_exp": "it is nonlinear",
    "test_log": "it is nonlinear",
    "test_external_function": "it is nonlinear",
    "test_domain_with_integers": "it has integer variables",
    "test_with_gdp": "it has integer variables",
    "test_sos": "it has an SOS constraint",
    "test_node_limit": "it sets an option of HiGHS",
}
# This one fails before it solves anything.
OF_ANOTHER_INTERFACE = {"test_presolve_with_zero_coef": "it configures the writer of NL files"}


def cases():
    """The suite makes a method for each of its solvers. This finds the functions behind them."""
    for group in (suite.TestDualSignConvention, suite.TestSolvers, suite.TestLegacySolverInterface):
        methods = filter(inspect.isfunction, vars(group).values())
        behind = (inspect.getclosurevars(method).nonlocals["func"] for method in methods)
        for function in dict.fromkeys(behind):
            name = function.__name__
            yield pytest.param(group, function, id=name, marks=expected_failure(name))


def expected_failure(name):
    for reasons, error in (
        (CANNOT_PASS, pivotry.PivotryError),
        (OF_ANOTHER_INTERFACE, AttributeError),
    ):
        if name in reasons:
            return [pytest.mark.xfail(reason=reasons[name], raises=error, strict=True)]
    return []


@pytest.mark.parametrize(("group", "function"), list(cases()))
def test_the_suite(group, function, monkeypatch):
    # The suite checks duals only for the solvers in this list, and adds "_v2" to a legacy name.
    monkeypatch.setattr(suite, "dual_solvers", [("pivotry", Pivotry)])
    factory = pyo.SolverFactory
    monkeypatch.setattr(pyo, "SolverFactory", lambda name: factory(name.removesuffix("_v2")))
    arguments = group(), "pivotry", Pivotry, None
    function(*arguments[: len(inspect.signature(function).parameters)])


def test_the_suite_was_found():
    names = {case.id for case in cases()}
    assert names > {"test_equality_max", "test_param_changes", "test_load_solutions"}
