"""A mypy plugin that writes the stubs by which mypy follows a cimport of one of our modules.

To mypy, `cython.cimports.pivotry.x` is a module of its own. Its stub re-exports `pivotry.x`, or if
there is only a .pxd, translates that. mypy loads its plugins before it follows any import.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from Cython.Compiler import Nodes
from Cython.Compiler.TreeFragment import parse_from_strings
from mypy.plugin import Plugin

ROOT = Path(__file__).parents[2]
CIMPORTS = Path(__file__).parent / "cython" / "cimports"
NUMBERS = {"void", "bint", "char", "int", "size_t", "Py_ssize_t", "double"}


def plugin(version: str) -> type[Plugin]:
    stale = set(CIMPORTS.glob("pivotry*/**/*.pyi"))
    for pxd in ROOT.glob("*/pivotry*/**/*.pxd"):
        root, *module = pxd.relative_to(ROOT).with_suffix("").parts
        if root in ("core", "plugins"):
            stub, alone = CIMPORTS.joinpath(*module), not pxd.with_suffix(".py").exists()
            text = translate(pxd) if alone else f"from {'.'.join(module)} import *\n"
            # One that is right is left alone, as another mypy may be reading it.
            if (stub := stub.with_suffix(".pyi")) not in stale or stub.read_text("utf-8") != text:
                stub.parent.mkdir(parents=True, exist_ok=True)
                stub.write_text(text, "utf-8")
            stale.discard(stub)
    for stub in stale:
        stub.unlink(missing_ok=True)
    return Plugin


def translate(pxd: Path) -> str:
    tree = parse_from_strings("pxd", pxd.read_text("utf-8"), level="module_pxd")
    return "\n".join(["from collections.abc import Callable", "import cython", *_lines(tree), ""])


def _lines(node: Any) -> Iterator[str]:
    match node:
        case Nodes.FromCImportStatNode() if node.module_name.startswith("pivotry"):
            names = ", ".join(name for _, name, _ in node.imported_names)
            yield f"from cython.cimports.{node.module_name} import {names}"
        case Nodes.CEnumDefNode():
            yield from (f"{item.name}: int" for item in node.items)
        case Nodes.CStructOrUnionDefNode() if node.attributes:
            yield f"class {node.name}(cython.struct_):"
            yield from (f"    {line}" for field in node.attributes for line in _lines(field))
        case Nodes.CVarDefNode():
            yield from (": ".join(_declared(node.base_type, one)) for one in node.declarators)
        case Nodes.CFuncDefNode() | Nodes.CTypeDefNode():
            sign = " = " if isinstance(node, Nodes.CTypeDefNode) else ": "
            yield sign.join(_declared(node.base_type, node.declarator))
        case _:
            for child in getattr(node, "stats", [node.body] if hasattr(node, "body") else []):
                yield from _lines(child)


def _declared(base: Any, declarator: Any) -> tuple[str, str]:
    """A C declarator's name, and its type in Python."""
    name = getattr(base, "base_type", base).name  # without const
    kind = f"cython.{name}" if name in NUMBERS else name
    while not isinstance(declarator, Nodes.CNameDeclaratorNode):
        if isinstance(declarator, Nodes.CFuncDeclaratorNode):
            arguments = (_declared(one.base_type, one.declarator)[1] for one in declarator.args)
            kind = f"Callable[[{', '.join(arguments)}], {kind}]"
        elif kind.startswith("cython."):  # A pointer to a struct or a function is that itself.
            kind = "object" if name == "void" else f"cython.p_{name}"
        declarator = declarator.base
    return declarator.name, kind
