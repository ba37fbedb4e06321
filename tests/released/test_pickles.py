"""A release's pickles open, and ours name nothing that may move."""

import copy
import io
import pickle
import subprocess
import sys
import typing
from pathlib import Path

import attrs
import numpy as np
import pytest

import pivotry
from pivotry import pickling, study
from released import snapshot
from test_compiled_interface import documented

# The first release that has `unread.pickle` and `adapters.pickle`.
LATER = Path(__file__).parent / "bc16355"
OPTIMUM = 152685.25
PLAN = pivotry.read(LATER / "plan.mps")
MATRICES = {
    "objects.pickle": [[4, 1, 1], [1, 3, 0], [0, 1, 5]],
    "everything.pickle": [[2, 1], [1, 3]],
}
# A compiled class is named by its .pxd, so those that the guide lists are public too.
PUBLIC_MODULES = {"pivotry", "pivotry.study"} | {
    f"pivotry.{name}".replace("/", ".") for name in documented()
}


def load(path):
    return pickle.loads(path.read_bytes())


def modules_named(data):
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    Recorder(io.BytesIO(data)).load()
    return {module for module in modules if module.partition(".")[0] == "pivotry"}


@pytest.fixture(params=["as released", "pickled again"])
def through(request):
    again = request.param == "pickled again"
    return lambda old: pickle.loads(pickle.dumps(old)) if again else old


@pytest.mark.parametrize("name", ["objects.pickle", "everything.pickle"])
def test_the_main_objects_are_whole_and_work(release, through, name):
    old = through(load(release / name))
    model, result, solver, lu = (old[key] for key in ("model", "result", "solver", "lu"))
    assert model == result.model == PLAN
    assert not model.costs.flags.writeable
    assert not model.matrix.data.flags.writeable
    assert (result.status, result.objective) == (pivotry.Status.OPTIMAL, pytest.approx(OPTIMUM))
    assert result.check.holds
    assert all(violation.holds for violation in result.check.violations)
    assert pivotry.check(model, result)
    assert old["basis"] == result.basis
    assert pivotry.solve(model, basis=old["basis"]).iterations == 0
    assert pivotry.solve(model, old["config"]).objective == pytest.approx(OPTIMUM)
    assert list(old["config"].to_dict()) == list(pivotry.Config().to_dict())

    assert solver.solve().iterations == 0
    solver.set_costs(slice(None), 2 * solver.model.costs)
    assert solver.solve().objective == pytest.approx(pivotry.solve(solver.model).objective)

    assert type(lu) is pivotry.LU
    ones = np.ones(lu.shape[0])
    matrix = np.linalg.inv(lu.solve(np.eye(len(ones))))
    assert matrix == pytest.approx(np.array(MATRICES[name]))
    matrix[:, 0] *= 3
    lu.replace_column(0, matrix[:, 0])
    assert lu.solve(matrix @ ones) == pytest.approx(ones)


def test_everything_else_is_whole(release, through):
    old = through(load(release / "everything.pickle"))
    config = old["config"].to_dict()
    assert config["pivot_search"].items() >= {"columns": 2}.items()
    assert old["config"].updater.cls is pivotry.Config(updater="reid").updater.cls
    assert (config["refactor"][0], config["seed"]) == ({"name": "fixed-count", "limit": 7}, 3)
    assert old["strategy"].columns == 2
    assert old["basis_status"] is pivotry.BasisStatus.AT_UPPER
    ranges = pivotry.ranging(old["result"]).cost_upper
    assert old["ranging"].cost_upper == pytest.approx(ranges)
    assert old["conflict"].members[0] == old["member"]
    assert pivotry.solve(old["conflict"].model).status == "infeasible"
    assert old["runaway"].to_dict()["directions"] == {"a": 1, "b": 1}
    assert (old["iteration"].number, old["iteration"].stats) == (3, old["counts"])
    assert (old["progress"].iterations, old["progress"].objective) == (3, 1.5)
    assert (old["linprog"].fun, old["linprog"].result.status) == (-8, "optimal")
    assert type(old["interrupted"]) is pivotry.Interrupted
    assert old["interrupted"].result is old["result"]
    assert old["study"].conclusion == study.load(release / "study").conclusion
    for thing in old["names"]:
        assert thing is (getattr(pivotry, thing.__name__, None) or getattr(study, thing.__name__))
    assert {str(error) for error in old["errors"]} == {"the cause"}
    assert all(isinstance(error, pivotry.PivotryError) for error in old["errors"])


def test_a_result_that_was_never_read_is_whole(through):
    old = through(load(LATER / "unread.pickle"))
    for key in ("optimal", "infeasible", "unbounded", "crossed_over"):
        result = old[key]
        again = pivotry.solve(result.model, **result.strategies)
        assert (again.status, again.objective) == (result.status, pytest.approx(result.objective))
        assert again.strategies == result.strategies
        assert len(result.check.violations) == len(again.check.violations)
        assert all(one.holds for one in result.check.violations)
        assert pivotry.check(result.model, result)
    assert old["unread_check"] == old["optimal"].check
    assert old["optimal"].activities == pytest.approx(PLAN.matrix @ old["optimal"].x)
    assert len(old["optimal"].to_pandas()[0]) == PLAN.shape[1]
    assert old["crossed_over"].stats["figures"]["interior-point"]["outcome"] == "converged"
    assert (old["stopped"].status, old["stopped"].iterations) == ("iteration_limit", 3)
    assert pivotry.solve(PLAN, basis=old["stopped"].basis).objective == pytest.approx(OPTIMUM)

    last = old["unread_iteration"]
    assert pivotry.solve(PLAN, basis=last.basis).iterations == 0
    assert last.reduced_costs == pytest.approx(PLAN.costs - last.duals @ PLAN.matrix, abs=1e-9)
    assert old["exact"].objective == OPTIMUM
    assert PLAN.costs @ np.array(old["exact"].x, float) == pytest.approx(OPTIMUM)
    assert (old["point"].x.tolist(), old["point"].duals.tolist()) == ([1, 2], [3])
    assert old["explaining"].explanation.members[0].name == "north"
    assert type(old["raised"]) is pivotry.FormatError
    assert "line 1" in str(old["raised"])


def test_a_solver_goes_on_from_where_it_was(through):
    old = through(load(LATER / "unread.pickle"))
    assert old["new_solver"].config == old["by_name"]
    assert old["new_solver"].solve().objective == pytest.approx(OPTIMUM)
    assert old["edited_solver"].model == old["edited_model"]
    assert old["edited_model"].row_names == (*PLAN.row_names, "idle")
    result = old["edited_solver"].solve()
    assert (result.iterations, result.objective) == (0, pytest.approx(OPTIMUM))
    assert old["pivoted_solver"].x.tolist() == [40, 0, 0, 0]


def test_the_rules_of_the_simplex_method_keep_their_options(through):
    old = through(load(LATER / "unread.pickle"))
    pricing, ratio_test, start = old["rules"]
    assert (pricing.max_misses, ratio_test.pivot_share, start.max_correctors) == (5, 0.2, 1)
    for key, misses in {"by_name": 5, "by_instance": 5, "by_class": 3}.items():
        assert old[key].pricing.create().max_misses == misses
        result = pivotry.solve(PLAN, old[key])
        assert result.objective == pytest.approx(OPTIMUM)
        assert result.stats["start_used"] == {"interior-point": 1}


def adapter(library):
    pytest.importorskip(library)
    return pickle.loads(load(LATER / "adapters.pickle")[library])


def test_an_optlang_model_keeps_its_settings_and_its_solution(through):
    model = through(adapter("optlang"))
    assert (model.status, model.configuration.timeout) == ("optimal", 50)
    assert model.objective.value == pytest.approx(OPTIMUM)
    assert tuple(model.variables.keys()) == PLAN.column_names


def test_a_solver_for_pulp_keeps_its_settings(through):
    solver, pulp = through(adapter("pulp")), sys.modules["pulp"]
    _, problem = pulp.LpProblem.fromMPS(str(LATER / "plan.mps"))
    problem.solve(solver)
    assert problem.objective.value() == pytest.approx(OPTIMUM)
    assert solver.optionsDict["updater"] == "reid"


def test_a_solver_for_cvxpy_keeps_its_settings(through):
    solver, cp = through(adapter("cvxpy")), sys.modules["cvxpy"]
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 2])
    assert problem.solve(solver=solver) == pytest.approx(2)
    assert problem.solver_stats.extra_stats.strategies["updater"]["name"] == "reid"


def test_an_old_object_has_every_field_of_its_class(release):
    things = load(release / "everything.pickle") | load(LATER / "unread.pickle")
    records = [thing for thing in things.values() if attrs.has(type(thing))]
    assert len(records) > 10
    for record in records:
        assert all(hasattr(record, field.name) for field in attrs.fields(type(record)))
    assert load(release / "objects.pickle")["result"].doubtful is False


@pytest.mark.parametrize("slots", [True, False])
def test_a_new_field_gets_its_default(slots):
    @attrs.frozen(slots=slots)
    class Record:
        old: int = 1
        plain: int = 2
        made: list = attrs.Factory(list)
        derived: int = attrs.Factory(lambda self: self.old + 1, takes_self=True)

    pickling.publish(__name__, [Record])
    record = Record.__new__(Record)
    record.__setstate__({"old": 7})
    assert record == Record(7, 2, [], 8)


@pytest.mark.parametrize(
    "name", ["analysis.check:Check", "lu.standalone:LU", "study.document:Table"]
)
def test_an_old_name_resolves_as_the_first_thing_that_a_process_does(name):
    data = "cpivotry.{}\n{}\n.".format(*name.split(":")).encode()
    subprocess.run([sys.executable, "-c", f"import pickle; pickle.loads({data})"], check=True)


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_new_pickles_name_only_public_modules(protocol):
    things = snapshot.objects(LATER) | snapshot.unread(LATER) | snapshot.public()
    named = {key: modules_named(pickle.dumps(thing, protocol)) for key, thing in things.items()}
    assert named.pop("names") <= PUBLIC_MODULES
    internal = {key: modules - {"pivotry", "pivotry.study"} for key, modules in named.items()}
    assert {key: modules for key, modules in internal.items() if modules} == {}
    assert named["lu"] == named["result"] == {"pivotry"}


def test_a_config_opens_before_its_strategy_is_registered():
    data = pickle.dumps(pivotry.Config(updater="reid")).replace(b"reid", b"mine")
    assert pickle.loads(data).updater.name == "mine"


def test_a_copy_of_an_lu_is_apart_from_it():
    lu = pivotry.LU([[2.0]])
    copy.copy(lu).replace_column(0, [4.0])
    assert lu.solve([2.0]) == [1]


def test_annotations_can_still_be_read():
    assert typing.get_type_hints(pivotry.Result)["check"] == pivotry.Check | None
