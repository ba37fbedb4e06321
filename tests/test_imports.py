"""The import rules of the architecture, read from the source and from its diagram."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pivotry

ROOT = Path(__file__).parents[1]
CIMPORTS = "cython.cimports."
# The two exceptions to the layers: the methods that display a `Result`, and what each imports.
DISPLAY = {"_repr_html_": "pivotry.report.notebook", "to_pandas": "pivotry.report.tables"}


def sources(root):
    """Each module's files: its .py and its .pxd."""
    found = {}
    for path in sorted((ROOT / root).glob("pivotry*/**/*.p*")):
        if path.suffix in (".py", ".pxd"):
            name = ".".join(path.relative_to(ROOT / root).with_suffix("").parts)
            found.setdefault(name.removesuffix(".__init__"), []).append(path)
    return found


CORE, PLUGINS = sources("core"), sources("plugins")


def python_imports(node, deferred=True):
    """Dotted names. `deferred` adds those inside functions and those for type checkers alone."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "imports are absolute"
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif deferred or not (isinstance(node, ast.FunctionDef) or is_for_types(node)):
        for child in ast.iter_child_nodes(node):
            yield from python_imports(child, deferred)


def is_for_types(node):
    return isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")


def pxd_imports(text):
    """The cimports of a .pxd, named as Python code would name them."""
    pattern = r"^ *(?:from [\w.]+ )?cimport (?:\([^)]*\)|.*)"
    for statement in re.findall(pattern, text, re.MULTILINE):
        parsed = ast.parse(statement.strip().replace("cimport", "import", 1))
        yield from (CIMPORTS + name for name in python_imports(parsed))


def imports_of(paths, deferred=True):
    names = set()
    for path in paths:
        text = path.read_text(encoding="utf-8")
        is_pxd = path.suffix == ".pxd"
        names.update(pxd_imports(text) if is_pxd else python_imports(ast.parse(text), deferred))
    return names


def core_imports(module, deferred=True):
    """The other core modules that one imports or cimports."""
    names = {name.removeprefix(CIMPORTS) for name in imports_of(CORE[module], deferred)}
    found = {name if name in CORE else name.rpartition(".")[0] for name in names}
    return (found & CORE.keys()) - {module}


def package(module):
    return [*module.split("."), "__init__"][1]


def layers():
    """Each package's height in the diagram of docs/architecture.md."""
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    diagram = page.partition("## Layers")[2].split("```")[1].strip().splitlines()
    rows = [line.partition("|")[0].split() for line in reversed(diagram)]
    return {name: height for height, names in enumerate(rows) for name in names}


def test_the_scan_sees_every_kind_of_import():
    source = ast.parse("import a\nif TYPE_CHECKING:\n from b import c\ndef f():\n import d")
    assert set(python_imports(source)) == {"a", "b.c", "d"}
    assert set(python_imports(source, deferred=False)) == {"a"}
    declarations = "cimport a.b as z\nfrom c cimport (\n d,\n e)\n# cimport f\n"
    assert set(pxd_imports(declarations)) == {CIMPORTS + name for name in ("a.b", "c.d", "c.e")}
    assert "pivotry.lu.active" in core_imports("pivotry.lu.count_lists")


def test_the_diagram_shows_every_package():
    assert set(layers()) == set(map(package, CORE))


def test_a_package_uses_only_those_below_it():
    height = layers()
    not_below = [
        (module, other)
        for module in CORE
        for other in core_imports(module)
        if package(other) != package(module) and height[package(other)] >= height[package(module)]
    ]
    assert sorted(not_below) == [("pivotry.model.result", other) for other in DISPLAY.values()]


def test_a_result_reaches_up_only_inside_its_display_methods():
    tree = ast.parse(CORE["pivotry.model.result"][0].read_text(encoding="utf-8"))
    (result,) = (node for node in tree.body if getattr(node, "name", "") == "Result")
    for method, module in DISPLAY.items():
        (node,) = (node for node in result.body if getattr(node, "name", "") == method)
        assert {name.rpartition(".")[0] for name in python_imports(node)} == {module}
        result.body.remove(node)
    assert [name for name in python_imports(tree) if name.startswith("pivotry.report")] == []


def test_imports_form_no_cycle():
    graph = {module: core_imports(module, deferred=False) for module in CORE}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(CORE)


def test_the_core_never_names_a_plugin():
    paths = [path for files in CORE.values() for path in files]
    assert [path for path in paths if "pivotry_plugins" in path.read_text(encoding="utf-8")] == []


@pytest.mark.parametrize("module", PLUGINS)
def test_a_plugin_imports_only_what_a_stranger_may(module):
    """That is the top-level names, and at C level what a shipped .pxd declares."""
    for name in imports_of(PLUGINS[module]):
        if name.startswith(CIMPORTS + "pivotry."):
            parts = name.removeprefix(CIMPORTS).split(".")
            assert (ROOT / "core").joinpath(*parts[:-1]).with_suffix(".pxd").exists(), name
        elif name.startswith("pivotry."):
            assert name.removeprefix("pivotry.") in pivotry.__all__, name


def test_importing_pivotry_loads_no_plugin_and_nothing_heavy():
    code = "import sys, pivotry; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "pivotry" in loaded
    assert not {"pivotry_plugins", "scipy", "rich", "click", "matplotlib", "dask"} & set(loaded)


def test_only_the_simplex_package_can_reach_the_engines_parts():
    """They are fields in C, so they take a cimport. Two others only lend data and solves."""
    reaching = {
        (module, name)
        for module, paths in (CORE | PLUGINS).items()
        for name in imports_of(paths)
        if name.startswith(CIMPORTS + "pivotry.simplex.") and package(module) != "simplex"
    }
    assert {name for _, name in reaching} == {
        f"{CIMPORTS}pivotry.simplex.{name}"
        for name in ("scaled.ScaledProblem", "inverse.Inverse", "inverse.invert")
    }
