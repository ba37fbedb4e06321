"""Record what a release offers and saves. Run it with the Python that has that release installed:

    python tests/released/snapshot.py tests/released/COMMIT DOCS_OF_THAT_RELEASE

The folder must hold the files that the release saved, and its example packages in `examples`.
The tests call the same functions on the present code, and compare.
"""

import importlib
import inspect
import json
import pickle
import re
import sys
from enum import Enum
from pathlib import Path

import click
from click.testing import CliRunner

import pivotry
from pivotry import study
from pivotry.cli import main

PUBLIC_PXD = (
    *("strategy/base", "strategy/scaler", "strategy/pivot_search", "strategy/updater"),
    *("strategy/policy", "lu/active", "lu/factors", "lu/vector", "lu/triangular", "lu/lines"),
    *("lu/bits", "lu/tolerances", "lu/work", "lu/stages", "memory", "strategy/pricing"),
    *("strategy/candidates", "strategy/ratio_test", "strategy/breakpoints", "strategy/start"),
    "strategy/scaled_model",
)


def python_names(objects):
    """Each public name, attribute and parameter, with what a caller relies on."""
    found = {}
    for name in ("pivotry", "pivotry.study", "pivotry.testing"):
        module = importlib.import_module(name)
        for key in module.__all__:
            found |= _described(f"{name}.{key}", getattr(module, key))
    for name in ("pivotry.interop.pulp", "pivotry.interop.cvxpy"):
        found |= _signature(f"{name}.PIVOTRY", importlib.import_module(name).PIVOTRY)
    # Most of what these have is inherited, and changes with the other library's version.
    for name in ("pivotry.interop.optlang", "pivotry.interop.pyomo"):
        found |= {f"{name}.{key}": "name" for key in importlib.import_module(name).__all__}
    for label, thing in objects.items():
        keys = thing if isinstance(thing, dict) else dir(thing)
        found |= {f"{label}.{key}": "attribute" for key in keys if not key.startswith("_")}
    return found


def _described(path, thing):
    found = _signature(path, thing)
    if isinstance(thing, type):
        found |= {f"{path} is a {base.__name__}": True for base in thing.__mro__[1:]}
        if issubclass(thing, Enum):
            return found | {f"{path}.{member.name}": member.value for member in thing}
        for key in dir(thing):
            if not key.startswith("_") and not hasattr(Exception, key):
                found |= _signature(f"{path}.{key}", getattr(thing, key))
    return found


def _signature(path, thing):
    found = {path: "name"}
    function = thing.__init__ if isinstance(thing, type) else thing
    if inspect.isfunction(function) or inspect.ismethod(function):
        parameters = inspect.signature(function).parameters.values()
        named = [one for one in parameters if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
        found[f"{path} requires"] = [one.name for one in named if one.default is one.empty]
        for place, one in enumerate(parameters):
            where = place if one.kind <= one.POSITIONAL_OR_KEYWORD else one.kind.description
            default = None if one.default is one.empty else repr(one.default)
            found[f"{path}({one.name})"] = [where, default]
    return found


def flags(command=main, path="pivotry"):
    """Each command and flag, with how many values it takes."""
    required = [one for one in command.params if one.required]
    found = {f"{path} requires": [one.opts[0] if one.opts[0][0] == "-" else 1 for one in required]}
    for one in command.params:
        if isinstance(one, click.Option):
            found |= {f"{path} {flag}": int(not one.is_flag) for flag in one.opts}
            found |= {f"{path} {flag}": 0 for flag in one.secondary_opts}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= flags(command.get_command(context, name), f"{path} {name}")
    return found


def json_keys(folder):
    """The path of each key in what the commands print."""

    def printed(*arguments):
        return json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)

    found = {}
    for name in ("plan.mps", "shortage.lp", "runaway.lp"):
        result = printed("solve", str(folder / name), "--ranging", "--explain")
        found |= _paths(name, result)
    for flag in ("--exact", "--start=interior-point"):
        found |= _paths(f"plan.mps {flag}", printed("solve", str(folder / "plan.mps"), flag))
    for kind, entries in printed("plugins").items():
        found |= _paths(f"plugins.{kind}", {entry["name"]: entry for entry in entries})
    return found


def _paths(path, value):
    found = {path: "key"}
    if isinstance(value, list):
        for item in value:
            found |= _paths(path, item)
    elif isinstance(value, dict):
        # The first of a model's rows or columns stands for them all.
        for key in list(value)[: 1 if len(value) > 30 else None]:
            found |= _paths(f"{path}.{key}", value[key])
    return found


def declarations():
    """What a compiled plugin may cimport, without the bodies of inline functions."""
    found = {}
    for name in PUBLIC_PXD:
        text = (Path(pivotry.__file__).parent / f"{name}.pxd").read_text(encoding="utf-8")
        found |= {f"{name}: {line}": "declared" for line in declared_in(text)}
    return found


def declared_in(text):
    text = re.sub(r'""".*?"""|#[^\n]*| "[^"\n]*"', "", text, flags=re.DOTALL)
    text = re.sub(r"\(\s*([^()]*?),?\s*\)", lambda match: f"({' '.join(match[1].split())})", text)
    owner = None
    for line in filter(str.strip, text.splitlines()):
        words = " ".join(line.split()).removesuffix(":")
        if not line.startswith(" "):
            block = re.match(r"c(?:type)?def (?:class|struct|enum|(extern))", words)
            owner = block and ("cdef" if block[1] else f"{words}:")
            if re.match(r"c(type)?def (?!extern)", words):
                yield words.replace(" inline ", " ")
        elif owner and not line.startswith(" " * 5):
            yield from (f"{owner} {member}" for member in _members(words))


def _members(words):
    words = words.replace(" inline ", " ").partition(" = ")[0]
    if "(" in words or "," not in words:
        return [words]
    first, *others = words.split(", ")
    kind = first.rpartition(" ")[0]
    return [first, *(f"{kind} {name}" for name in others)]


def objects(folder):
    """One of everything that a program is given."""
    plan, shortage = pivotry.read(folder / "plan.mps"), pivotry.read(folder / "shortage.lp")
    result, steps = pivotry.solve(plan), []
    pivotry.solve(plan, callback=steps.append)
    solver = pivotry.Solver(plan, updater="reid")
    solver.solve()
    search = pivotry.Config(pivot_search="limited").pivot_search.cls(columns=2)
    conflict = pivotry.explain(pivotry.solve(shortage))
    found = {
        "model": plan,
        "result": result,
        "status": result.status,
        "check": result.check,
        "violation": result.check.violations[0],
        "basis": result.basis,
        "basis_status": pivotry.BasisStatus.AT_UPPER,
        "config": pivotry.Config(
            pivot_search=search,
            updater=pivotry.Config(updater="reid").updater.cls,
            refactor=[{"name": "fixed-count", "limit": 7}, "min-diagonal"],
            seed=3,
        ),
        "strategy": search,
        "solver": solver,
        "lu": pivotry.LU([[2, 1], [1, 3]], updater="reid"),
        "ranging": pivotry.ranging(result),
        "conflict": conflict,
        "member": conflict.members[0],
        "runaway": pivotry.explain(pivotry.solve(pivotry.read(folder / "runaway.lp"))),
        "iteration": steps[2],
        "counts": steps[2].stats,
        "progress": pivotry.Progress(3, 0.5, "dual phase 2", 1.5, 2.0),
        "linprog": pivotry.linprog([-1, -2], [[1, 1]], [4]),
        "interrupted": pivotry.Interrupted(result),
        "study": study.load(folder / "study"),
    }
    assert found["study"].conclusion
    return found


def unread(folder):
    """Objects of which nothing has been read, as some fields are made only then, objects that are
    part of the way through something, and the strategies of the simplex method.
    """
    plan, shortage = pivotry.read(folder / "plan.mps"), pivotry.read(folder / "shortage.lp")
    steps = []
    pivotry.solve(plan, callback=steps.append)
    edited, pivoted = pivotry.Solver(plan), pivotry.Solver(shortage)
    edited.solve()
    edited.add_rows([[1] * plan.shape[1]], upper=1e6, names=["idle"])
    pivoted.basis = pivotry.solve(shortage, iteration_limit=0, presolve=False, start="slack").basis
    pivoted.pivot("north_a", "north")
    table = {
        "pricing": {"name": "devex", "max_misses": 5},
        "ratio_test": {"name": "bound-flipping", "pivot_share": 0.2},
        "start": {"name": "interior-point", "max_correctors": 1},
    }
    named = pivotry.Config(**table)
    rules = [choice.create() for choice in (named.pricing, named.ratio_test, *named.start)]
    interrupted = pivotry.Interrupted(pivotry.solve(shortage))
    interrupted.explanation = pivotry.explain(pivotry.solve(shortage))
    try:
        pivotry.read(folder / "settings.toml")
    except pivotry.PivotryError as error:
        raised = error
        raised.__context__ = None  # Once Dask is imported, a pickle would take that along.
    return {
        "optimal": pivotry.solve(plan),
        "infeasible": pivotry.solve(shortage),
        "unbounded": pivotry.solve(pivotry.read(folder / "runaway.lp")),
        "stopped": pivotry.solve(plan, iteration_limit=3),
        "crossed_over": pivotry.solve(plan, named),
        "unread_check": pivotry.solve(plan).check,
        "exact": pivotry.solve(plan, exact=True).exact,
        "point": pivotry.Point([1, 2], [3]),
        "unread_iteration": steps[-1],
        "new_solver": pivotry.Solver(plan, named),
        "edited_solver": edited,
        "edited_model": edited.model,
        "pivoted_solver": pivoted,
        "rules": rules,
        "by_name": named,
        "by_instance": pivotry.Config(**dict(zip(table, rules, strict=True))),
        "by_class": pivotry.Config(**dict(zip(table, map(type, rules), strict=True))),
        "explaining": interrupted,
        "raised": raised,
    }


def adapters(folder):
    """A pickle for each library, as opening one imports it. Pyomo's solvers cannot be pickled."""
    from pivotry.interop import cvxpy, optlang, pulp

    model = optlang.Model(problem=pivotry.read(folder / "plan.mps"))
    model.configuration.timeout = 50
    model.optimize()
    made = {
        "optlang": model,
        "pulp": pulp.PIVOTRY(msg=False, updater="reid"),
        "cvxpy": cvxpy.PIVOTRY(updater="reid"),
    }
    return {name: pickle.dumps(thing) for name, thing in made.items()}


def public():
    """Every public class and function, as a pickle may refer to one, and one of each error."""
    names = [getattr(pivotry, name) for name in pivotry.__all__] + [study.StudyError, study.run]
    errors = [cls for cls in names if isinstance(cls, type) and issubclass(cls, Exception)]
    errors.append(pivotry.strategy.registry._UnloadedError)
    return {"names": names, "errors": [cls("the cause") for cls in errors]}


def _is_documented(key, words):
    """What the docs do not name is internal."""
    owner, _, last = re.split(r"[( ]", key)[0].rpartition(".")
    base = key.partition(" is a ")[2]
    return not owner or (bool({last, last.lower()} & words) and (not base or base in words))


if __name__ == "__main__":
    folder, docs = map(Path, sys.argv[1:])
    pages = " ".join(page.read_text(encoding="utf-8") for page in docs.glob("*.md"))
    words = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.*?`", pages, re.DOTALL))))
    made = objects(folder)
    names = python_names(made | unread(folder)).items()
    interface = {
        "python": {key: value for key, value in names if _is_documented(key, words)},
        "flags": flags(),
        "json": json_keys(folder),
        "pxd": declarations(),
    }
    lines = [json.dumps([part, *item]) for part in interface for item in interface[part].items()]
    (folder / "interface.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (folder / "everything.pickle").write_bytes(pickle.dumps(made | public()))
    (folder / "unread.pickle").write_bytes(pickle.dumps(unread(folder)))
    (folder / "adapters.pickle").write_bytes(pickle.dumps(adapters(folder)))
