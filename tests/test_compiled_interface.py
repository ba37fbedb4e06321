"""The public .pxd files are a binary interface: a plugin built for other ones could crash."""

import hashlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "core" / "pivotry"
CIMPORT = re.compile(r"cimports\.pivotry\.([\w.]+) import|from pivotry\.([\w.]+) cimport")
REMARK = re.compile(r'""".*?"""|#[^\n]*', re.DOTALL)
VERSION = re.compile(r"^ +INTERFACE_VERSION = (\d+)", re.MULTILINE)
# By INTERFACE_VERSION. They stand here, as an edit of base.pxd recompiles nearly every module.
DIGESTS = {1: "2cfdfe22bd2d441d", 2: "548029ca6b1d96ba", 3: "ef45a3e7494e3f69"}


def source(name):
    return (PACKAGE / f"{name}.pxd").read_text(encoding="utf-8")


def cimports(text):
    return {"".join(found).replace(".", "/") for found in CIMPORT.findall(text)}


def documented():
    page = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    table = page.partition("| public `.pxd`")[2].partition("\n\n")[0]
    cells = re.findall(r"^\| (.*?) \|", table, re.MULTILINE)
    return set(re.findall(r"`([\w/]+)`", " ".join(cells)))


def with_their_cimports(names):
    more = names.union(*(cimports(source(name)) for name in names))
    return names if more == names else with_their_cimports(more)


def declarations(text):
    """Inline functions count whole, since a plugin is compiled with copies of them."""
    return re.findall(r"\w+|\S", REMARK.sub("", VERSION.sub("", text)))


def test_the_declarations_are_those_of_this_interface_version():
    public = [(name, declarations(source(name))) for name in with_their_cimports(documented())]
    digest = hashlib.sha256(repr(sorted(public)).encode()).hexdigest()[:16]
    version = int(VERSION.search(source("strategy/base"))[1])
    assert list(DIGESTS) == list(range(1, version + 1))
    assert DIGESTS[version] == digest, (
        f"A public .pxd has changed. If version {version} has been released, raise "
        f"INTERFACE_VERSION in strategy/base.pxd. Then record its digest in DIGESTS: {digest}"
    )


def test_a_field_counts_as_a_change_and_a_remark_does_not():
    before = declarations("cdef class A:\n    cdef int a, b\n")
    assert declarations('# Why.\ncdef class A:\n    """A."""\n\n    cdef int a, b  # x\n') == before
    assert declarations("cdef class A:\n    cdef int b, a\n") != before
    assert "lu/lines" in with_their_cimports({"strategy/pivot_search"})


def test_the_built_ins_cimport_only_documented_files():
    paths = [path for path in (ROOT / "plugins").rglob("*") if path.suffix in (".py", ".pxd")]
    used = set().union(*(cimports(path.read_text(encoding="utf-8")) for path in paths))
    assert "strategy/base" in used
    assert used <= documented()
