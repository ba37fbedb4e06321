"""A mypy plugin that writes the stubs by which mypy follows a cimport of one of our modules.

To mypy, `cython.cimports.pivotry.x` is a module of its own, so each .pxd needs a stub there that
re-exports `pivotry.x`. mypy loads its plugins before it follows any import.
"""

from pathlib import Path

from mypy.plugin import Plugin

ROOT = Path(__file__).parents[2]
CIMPORTS = Path(__file__).parent / "cython" / "cimports"


def plugin(version: str) -> type[Plugin]:
    stale = set(CIMPORTS.glob("pivotry*/**/*.pyi"))
    for root in (ROOT / "core", ROOT / "plugins"):
        for pxd in root.glob("pivotry*/**/*.pxd"):
            module = pxd.relative_to(root).with_suffix("")
            stub = CIMPORTS / module.with_suffix(".pyi")
            text = f"from {'.'.join(module.parts)} import *\n"
            # One that is right is left alone, as another mypy may be reading it.
            if stub not in stale or stub.read_text(encoding="utf-8") != text:
                stub.parent.mkdir(parents=True, exist_ok=True)
                stub.write_text(text, encoding="utf-8")
            stale.discard(stub)
    for stub in stale:
        stub.unlink(missing_ok=True)
    return Plugin
