"""Where compiled names are declared, and that mypy is told the truth about them."""

import ast
import os
import re
import runpy
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from Cython.Compiler import Nodes
from Cython.Compiler.TreeFragment import parse_from_strings

ROOT = Path(__file__).parents[1]
SOURCES = [
    path for root in ("core", "plugins") for path in sorted((ROOT / root).glob("pivotry*/**/*.p*"))
]
# Their declarations are for strangers to cimport.
PLUGIN_PAGE = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
DECLARING = {"cclass", "cfunc", "ccall", "nogil", "exceptval", "inline", "final"}


def read(path):
    return path.read_text(encoding="utf-8")


def files(suffix):
    return [path for path in SOURCES if path.suffix == suffix]


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts[1:])


def name_of(declarator):
    return getattr(declarator, "name", None) or name_of(declarator.base)


def statements(node):
    if isinstance(node, Nodes.StatListNode):
        return [inner for child in node.stats for inner in statements(child)]
    return statements(node.body) if isinstance(node, Nodes.CompilerDirectivesNode) else [node]


def c_declarations(nodes):
    for node in nodes:
        match node:
            case Nodes.CEnumDefNode():
                yield from (item.name for item in node.items)
            case Nodes.CStructOrUnionDefNode():
                yield node.name
            case Nodes.CVarDefNode():
                yield from map(name_of, node.declarators)
            case Nodes.CFuncDefNode() | Nodes.CTypeDefNode():
                yield name_of(node.declarator)
            case Nodes.CClassDefNode():
                yield node.class_name
            case Nodes.CDefExternNode():
                yield from c_declarations(statements(node.body))


def declared(text):
    tree = parse_from_strings("pxd", text, level="module_pxd")
    return set(c_declarations(statements(tree.body)))


def cimported(text):
    """The dotted names that a .py or a .pxd cimports, or reaches through a cimported module."""
    statement = r"^from (?:cython\.cimports\.(\S+) import|(\S+) cimport) (\([^)]*\)|.*)"
    return {
        f"{in_py or in_pxd}.{used}"
        for in_py, in_pxd, names in re.findall(statement, text, re.MULTILINE)
        for name in re.findall(r"\w+", names)
        for used in (name, *re.findall(rf"\b{name}\.\w+", text))
    }


def private_names(pxd, module, wanted):
    """What a .pxd declares although no other module cimports it, and the rest has no use for it."""
    code = re.sub(r'""".*?"""|#[^\n]*', "", pxd, flags=re.DOTALL)
    uses = Counter(re.findall(r"\w+", code))
    return {name for name in declared(pxd) if f"{module}.{name}" not in wanted and uses[name] == 1}


def declared_twice(pxd, source):
    """What a .pxd declares and the source decorates as well."""
    names = declared(pxd)
    return {
        node.name
        for top in ast.parse(source).body
        if getattr(top, "name", None) in names
        for node in (top, *top.body)
        for decorator in getattr(node, "decorator_list", [])
        if DECLARING & set(re.findall(r"\w+", ast.unparse(decorator)))
    }


def imported_twice(source):
    """Names that the top level imports more than once, in any branch."""

    def names(node):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.Module | ast.If):
            for child in ast.iter_child_nodes(node):
                yield from names(child)

    return {name for name, count in Counter(names(ast.parse(source))).items() if count > 1}


def faults(check, paths):
    return {module_of(path): names for path in paths if (names := check(path))}


def test_a_pxd_declares_only_what_another_module_cimports():
    users = [*files(".py"), *files(".pxd"), *(ROOT / "tests" / "plugins").glob("*/*.py")]
    wanted = set().union(*(cimported(read(path)) for path in users))
    internal = [
        path
        for path in files(".pxd")
        if f"`{module_of(path).removeprefix('pivotry.').replace('.', '/')}`" not in PLUGIN_PAGE
    ]
    assert ROOT / "core" / "pivotry" / "presolve" / "workspace.pxd" in internal
    assert faults(lambda path: private_names(read(path), module_of(path), wanted), internal) == {}


def test_what_a_pxd_declares_has_no_decorators():
    paired = [path for path in files(".pxd") if path.with_suffix(".py").exists()]

    def check(path):
        return declared_twice(read(path), read(path.with_suffix(".py")))

    assert faults(check, paired) == {}


def test_no_name_is_imported_twice():
    assert faults(lambda path: imported_twice(read(path)), files(".py")) == {}


def test_the_scans_see_each_kind_of_fault():
    pxd = "cdef struct S:\n    double* x\ncdef int f(S* s, bint b)\ncdef enum:\n    A\n"
    assert private_names(pxd, "m", cimported("from cython.cimports.m import (\n A,\n)")) == {"f"}
    assert declared_twice(pxd, "@cython.nogil\ndef f(): ...\n@cython.cfunc\ndef g(): ...") == {"f"}
    assert imported_twice("if T:\n from a import X, Y\nelse:\n from b import X") == {"X"}


def test_mypy_sees_through_pointers_to_structs(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    # A copy, so that mypy need not read the rest of the package, and NumPy.
    translate = runpy.run_path(ROOT / "core" / "stubs" / "generate.py")["translate"]
    stub = translate(ROOT / "core" / "pivotry" / "presolve" / "records.pxd")
    (tmp_path / "records.pyi").write_text(re.sub("from cython.cimports.*", "", stub))
    lines = {
        "row.magnitude = (row + 1).entries[0].value": None,
        "row.magnitud": "attr-defined",
        "(row + 1).magnitud = 1.0": "attr-defined",
        "row.size = row[0].lower": "assignment",
        "[entry.valu for entry in row.entries[:2]]": "attr-defined",
        "is_due(cython.address(row.entries[0]))": "arg-type",
    }
    head = "import cython\nfrom records import Line, is_due\nrow: cython.pointer[Line]\n"
    (tmp_path / "use.py").write_text(head + "\n".join(lines))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MYPYPATH", str(ROOT / "core" / "stubs"))
    report = api.run(["--cache-dir", os.devnull, "use.py"])[0]
    errors = dict(re.findall(r"^use\.py:(\d+): error: .*\[([\w-]+)\]$", report, re.MULTILINE))
    assert [errors.get(str(4 + k)) for k in range(len(lines))] == list(lines.values()), report


def test_mypy_follows_cimports_from_its_first_run_and_forgets_a_pxd_that_is_gone(tmp_path):
    pytest.importorskip("mypy")
    generated = shutil.ignore_patterns("pivotry*")
    shutil.copytree(ROOT / "core" / "stubs", tmp_path / "core" / "stubs", ignore=generated)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    core, plugins = tmp_path / "core" / "pivotry", tmp_path / "plugins" / "pivotry_plugins"
    for package in (core, plugins):
        package.mkdir(parents=True)
        for name, text in {"__init__.py": "", "a.pxd": "cdef enum:\n    N\n"}.items():
            (package / name).write_text(text)
    (plugins / "use.py").write_text(
        "from cython.cimports.pivotry import a\n"
        "from cython.cimports.pivotry_plugins.a import N\n"
        "words: list[str] = [a.N, N]\n"
    )

    def errors():
        mypy = [sys.executable, "-m", "mypy"]
        report = subprocess.run(mypy, cwd=tmp_path, capture_output=True, text=True).stdout
        return re.findall(r": error: .*\[([\w-]+)\]$", report, re.MULTILINE)

    assert errors() == ["list-item", "list-item"]
    (plugins / "a.pxd").unlink()
    assert errors() == ["import-untyped", "list-item"]
