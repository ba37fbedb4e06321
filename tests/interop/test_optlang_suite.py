"""optlang's own installed tests of a solver module, run on `pivotry.interop.optlang`.

They read the core model of E. coli from a file that optlang does not install. COBRApy ships the
same model, so the file is made from that. What the suite leaves abstract is in test_optlang.py.
"""

import json

import pytest

optlang = pytest.importorskip("optlang")
ours = pytest.importorskip("pivotry.interop.optlang")
suite = pytest.importorskip("optlang.tests.abstract_test_cases")
cobra_models = pytest.importorskip("cobra_models", exc_type=ImportError)

# docs/optlang.md lists these too.
CANNOT_PASS = dict.fromkeys(
    [
        "test_binary_variables",
        "test_implicitly_convert_milp_to_lp",
        "test_integer_batch_duals",
        "test_integer_constraint_dual",
        "test_integer_variable_dual",
        "test_optimize_milp",
    ],
    "it solves with integer variables",
)


@pytest.fixture(scope="module")
def core_model(tmp_path_factory):
    network = cobra_models.shipped_model("textbook")
    first = ["Biomass_Ecoli_core", "PGK"]
    variables = {}
    for name in dict.fromkeys([*first, *network.reactions.list_attr("id")]):
        lower, upper = network.reactions.get_by_id(name).bounds
        label = f"R_{name}_w_GAM" if name == first[0] else f"R_{name}"
        variables[name] = optlang.interface.Variable(label, lb=lower, ub=upper)
    model = optlang.interface.Model(variables=variables.values())
    for metabolite in network.metabolites:
        terms = [each.metabolites[metabolite] * variables[each.id] for each in metabolite.reactions]
        name = f"M_{metabolite.id}".replace("__", "_")
        model.add(optlang.interface.Constraint(sum(terms), lb=0, ub=0, name=name))
    model.objective = optlang.interface.Objective(variables[first[0]])
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    return path


@pytest.fixture(autouse=True)
def _prepare(request, monkeypatch, core_model):
    monkeypatch.setattr(suite, "TESTMODELPATH", core_model)
    if reason := CANNOT_PASS.get(request.node.name):
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))


def concrete(abstract, **members):
    """The abstract tests have no body, so they are left out rather than counted as passed."""
    left_out = dict.fromkeys([*abstract.__abstractmethods__, "test_magic"])
    return type(abstract)(abstract.__name__, (abstract,), left_out | {"interface": ours} | members)


TestVariable = concrete(suite.AbstractVariableTestCase)
TestConstraint = concrete(suite.AbstractConstraintTestCase)
TestObjective = concrete(suite.AbstractObjectiveTestCase, setUp=suite.AbstractModelTestCase.setUp)
TestModel = concrete(suite.AbstractModelTestCase)
TestConfiguration = concrete(suite.AbstractConfigurationTestCase)
