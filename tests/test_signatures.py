"""Editors, `help` and the API reference all need `inspect.signature`, which compiled code lacks."""

import ast
import inspect
import re
import sys
from pathlib import Path

import pytest

import pivotry
import pivotry.study
import pivotry.testing

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (pivotry, pivotry.study, pivotry.testing)
    for name in module.__all__
} | {f"pivotry.{part.__name__}": part for part in pivotry._PARTS if part.__name__[0] != "_"}


def methods(cls):
    """The public ones, without those that come from Python's own classes, such as `str`."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("pivotry")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    return [member for name in names if callable(member := getattr(cls, name))]


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_function_class_and_method_has_a_signature(name):
    thing = PUBLIC[name]
    functions = [thing, *(methods(thing) if inspect.isclass(thing) else [])]
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        functions.remove(thing)  # Python's own exceptions have none to inherit.
    for function in functions:
        assert isinstance(inspect.signature(function), inspect.Signature)


def test_a_compiled_signature_has_the_names_and_the_defaults():
    assert list(inspect.signature(pivotry.LU).parameters) == ["matrix", "config", "keys"]
    assert list(inspect.signature(pivotry.LU.solve).parameters) == ["self", "b", "trans"]
    assert str(inspect.signature(pivotry.LU([[1]]).solve)) == "(b, trans='N')"
    assert pivotry.LU.solve.__doc__.startswith("Solve `A @ x = b`")


def test_the_signatures_that_are_written_by_hand_agree_with_the_constructors():
    for cls in [thing for thing in PUBLIC.values() if inspect.isclass(thing)]:
        owner = next((base for base in cls.__mro__[:-1] if base.__text_signature__), None)
        if owner is None or not owner.__module__.startswith("pivotry"):
            continue
        binary = Path(sys.modules[owner.__module__].__file__)
        source = binary.with_name(binary.name.partition(".")[0] + ".py").read_text("utf-8")
        body = next(
            n.body for n in ast.parse(source).body if getattr(n, "name", 0) == owner.__name__
        )
        declared = next(n.args for n in body if getattr(n, "name", 0) == "__init__")
        written = ast.parse(f"def f{owner.__text_signature__}: ...").body[0].args
        del declared.args[0]
        for argument in ast.walk(declared):
            argument.annotation = None
        assert ast.unparse(written) == ast.unparse(declared), owner


def test_the_api_reference_lists_exactly_the_public_names_and_the_hooks():
    pages = (Path(__file__).parents[1] / "docs" / "api").glob("*.md")
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    listed = re.findall(r"^\.\. auto\w+:: ([\w.]+)", text, re.MULTILINE)
    assert sorted(listed) == sorted([*PUBLIC, "pivotry.strategy.hookspecs"])
