"""The example packages, installed as an author would install them, and selected by name."""

import json
import os
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

import pivotry
from example_packages import EXAMPLES, install
from pivotry.testing.models import SHAPES, generate

PROJECTS = [EXAMPLES / f"pivotry-{name}" for name in ("extras", "compiled", "numba")]
NAMES = {
    "scaler": "curtis-reid",
    "pivot_search": "least-fill",
    "updater": "product-form",
    "refactor": "average-work",
    "pricing": "nested",
}
# Of each strategy's thousands of combinations, a part is enough to show that the class runs.
QUICK = "not BuiltIns or arithmetic+lower-bound or arithmetic+reid"

pytestmark = pytest.mark.usefixtures("site")


def run(*arguments, cwd, env=None):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=cwd, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("project", PROJECTS, ids=lambda project: project.name)
def test_its_own_tests_pass(site, project):
    if project.name == "pivotry-numba" and not find_spec("numba"):
        pytest.skip("Numba is not installed")
    assert " passed" in run("pytest", "-q", "-k", QUICK, "tests", cwd=site.parent / project.name)


def test_the_command_line_lists_and_runs_them(tmp_path):
    listing = json.loads(run("pivotry", "plugins", "--json", cwd=tmp_path))
    for kind, name in NAMES.items():
        (entry,) = [entry for entry in listing[kind] if entry["name"] == name]
        assert entry["distribution"].startswith("pivotry-extras")
    case = generate("plain")
    pivotry.write(case.model, tmp_path / "model.mps")
    names = NAMES | {"refactor": "average-work,average-work-compiled"}
    flags = [f"--{kind.replace('_', '-')}={name}" for kind, name in names.items()]
    result = json.loads(run("pivotry", "solve", "model.mps", "--json", *flags, cwd=tmp_path))
    assert result["objective"] == pytest.approx(case.objective)
    assert result["strategies"]["updater"]["name"] == "product-form"
    assert result["stats"]["policy_calls"]["average-work-compiled"] > 0


def test_the_plugin_in_the_readme_arrives_is_chosen_and_is_tested(tmp_path):
    section = (EXAMPLES.parents[1] / "README.md").read_text("utf-8").partition("## Change")[2]
    module, entry, config, test = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)
    project = tmp_path / "source" / "largest"
    project.mkdir(parents=True)
    (project / "largest.py").write_text("import pivotry\n" + module.partition("result =")[0])
    (project / "pyproject.toml").write_text(f'[project]\nname = "largest"\nversion = "1"\n{entry}')
    (tmp_path / "pivotry.toml").write_text(config)
    (tmp_path / "test_largest.py").write_text(test)
    where = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(install(project, tmp_path))}}
    result = json.loads(run("pivotry", "solve", EXAMPLES / "plan.mps", "--json", **where))
    assert result["strategies"]["pricing"]["name"] == "largest"
    assert " passed" in run("pytest", "-q", "-k", "arithmetic+suhl", **where)


@pytest.mark.parametrize("shape", SHAPES)
def test_all_five_work_together(shape):
    case = generate(shape, 100)
    result = pivotry.solve(case.model, **NAMES, presolve=False)
    case.assert_answered_by(result)
    assert result.warnings == ()
    assert result.stats["pivot_searches"] > 0 < result.stats["refactor_reasons"]["average-work"]


@pytest.mark.parametrize("interval", [3, 10])
def test_the_compiled_policy_is_the_twin_of_the_python_one(interval):
    def counters(name):
        policy = pivotry.Config(refactor=name).refactor[0].cls(interval=interval)
        stats = pivotry.solve(generate("plain", 150).model, refactor=policy).stats
        return stats["refactor_reasons"][name], stats["updates"], stats["solve_work"]

    assert counters("average-work") == counters("average-work-compiled")
    assert counters("average-work")[0] > 1
    assert not sys.modules["pivotry_compiled.average_work"].__file__.endswith(".py")


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_the_compiled_pricing_rule_is_the_twin_of_the_python_one(method):
    def pivots(name):
        made = []
        keys = {"method": method, "callback": lambda it: made.append((it.entering, it.leaving))}
        pivotry.solve(generate("badly scaled").model, pricing=name, **keys)
        return made

    assert pivots("nested") == pivots("nested-compiled") != pivots("dantzig")
    assert not sys.modules["pivotry_compiled.nested"].__file__.endswith(".py")
