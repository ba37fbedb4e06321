"""The import rules of the architecture, read from the source."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import pivotry

ROOT = Path(__file__).parents[1]
CIMPORTS = "cython.cimports."

# A part may import from its own layer and those before it. Parts not named here are in the last.
LAYERS = [
    {"errors"},
    {"model", "memory"},
    {"formats", "strategy", "lu", "monitor"},
    {"simplex", "presolve"},
]
# It checks the engine's answers, so it stands on the model alone, below all the rest.
CHECKER = "pivotry.certificate.check"


def modules(root):
    return {
        ".".join(path.relative_to(ROOT / root).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in sorted((ROOT / root).glob("pivotry*/**/*.py"))
    }


CORE, PLUGINS = modules("core"), modules("plugins")


def imports(node, deferred=True):
    """The dotted names that code imports when it runs, with or without those inside functions."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "imports are absolute"
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif deferred or not isinstance(node, ast.FunctionDef):
        for_types = isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
        for child in node.orelse if for_types else ast.iter_child_nodes(node):
            yield from imports(child, deferred)


def imports_of(path, deferred=True):
    return set(imports(ast.parse(path.read_text(encoding="utf-8")), deferred))


def core_imports(module, deferred=True):
    """The core modules that one imports or cimports."""
    names = {name.removeprefix(CIMPORTS) for name in imports_of(CORE[module], deferred)}
    found = {name if name in CORE else name.rpartition(".")[0] for name in names}
    return found & CORE.keys()


def layer(module):
    part = [*module.split("."), ""][1]
    if module in (CHECKER, "pivotry.certificate.measures"):
        part = "model"
    if part in ("cli", "__main__"):
        return len(LAYERS) + 1
    return next((k for k, parts in enumerate(LAYERS) if part in parts), len(LAYERS))


def test_the_scan_sees_the_imports_that_run():
    source = "if TYPE_CHECKING:\n from a import b\nelse:\n from c import d\ndef f():\n import e"
    assert set(imports(ast.parse(source))) == {"c.d", "e"}
    assert "pivotry.memory" in core_imports("pivotry.strategy.scaler")


def test_the_core_never_names_a_plugin():
    sources = [*CORE.values(), *(ROOT / "core" / "pivotry").rglob("*.pxd")]
    assert [path for path in sources if "pivotry_plugins" in path.read_text(encoding="utf-8")] == []


@pytest.mark.parametrize("module", PLUGINS)
def test_a_plugin_imports_only_what_a_stranger_may(module):
    """That is the top-level names, and at C level what a shipped .pxd declares."""
    for name in imports_of(PLUGINS[module]):
        if name.startswith(CIMPORTS + "pivotry."):
            parts = name.removeprefix(CIMPORTS).split(".")
            assert (ROOT / "core").joinpath(*parts[:-1]).with_suffix(".pxd").exists(), name
        elif name.startswith("pivotry."):
            assert name.removeprefix("pivotry.") in pivotry.__all__, name


def test_no_module_imports_from_a_later_layer():
    upward = [
        (module, other)
        for module in CORE
        for other in core_imports(module)
        if layer(other) > layer(module)
    ]
    assert upward == []


def test_imports_form_no_cycle():
    graph = {module: core_imports(module, deferred=False) for module in CORE}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(CORE)


def test_importing_pivotry_loads_no_plugin_and_nothing_heavy():
    code = "import sys, pivotry; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "pivotry" in loaded
    assert not {"pivotry_plugins", "scipy", "rich", "click", "matplotlib", "dask"} & set(loaded)
