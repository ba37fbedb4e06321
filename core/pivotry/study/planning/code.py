"""Which code a config runs: how to tell that it has changed, and how to send it to a worker.

An installed strategy travels by name. Any other, as from a notebook or a script, travels by value.
"""

from __future__ import annotations

import hashlib
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import attrs

from pivotry.strategy.base import Strategy, is_compiled
from pivotry.strategy.choice import Choice
from pivotry.strategy.config import Config, choices, with_choices
from pivotry.strategy.discovery import explain
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import Option
from pivotry.strategy.registry import REGISTRY, fault

_SOURCES = (".py", ".pxd", ".pyx")
_BINARIES = (".so", ".pyd")
# What Python, or a trip through pickle, adds to a class.
_INCIDENTAL = ("__dict__", "__weakref__", "__slotnames__", "__firstlineno__")


def versions(config: Config) -> dict[str, str]:
    """Of Python, Pivotry, its numerical libraries, and the packages that the strategies are in."""
    found = dict(_base_versions())
    for choice in choices(config):
        if package := REGISTRY.package(choice.cls):
            found[package.name] = package.version
    return found


def sources(config: Config) -> dict[str, str]:
    """The digest of each installed package that runs. A worker must have the same."""
    return {name: package_digest(name) for name in _packages(config)}


def fingerprint(config: Config) -> str:
    """Changes with the code, which a version number does not while a strategy is being written."""
    parts: list[object] = [package_digest(name, _SOURCES + _BINARIES) for name in _packages(config)]
    for choice in choices(config):
        try:
            parts += [_outline(cls, {}) for cls in _loose(choice)]
            if isinstance(choice.source, Strategy):
                parts.append(_outline(choice.source.__getstate__(), {}))
        except Exception as error:
            raise _unsendable(choice, error) from error
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def pack(config: Config) -> bytes:
    """The config as a pickle that loads in a process where nothing has been registered."""
    import cloudpickle

    names = {cls.__module__ for choice in choices(config) for cls in _loose(choice)}
    names = (names & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    for name in names:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        packed: bytes = cloudpickle.dumps(with_choices(config, _portable))
        return packed
    finally:
        for name in names:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


def is_third_party(choice: Choice) -> bool:
    package = REGISTRY.package(choice.cls)
    return package is None or package.name != "pivotry"


def is_interpreted(choice: Choice) -> bool:
    """Whether it is a third party's, and has methods in plain Python."""
    own = [cls for cls in _ancestors(choice) if not is_compiled(cls)]
    members = [member for cls in own for member in vars(cls).values()]
    return is_third_party(choice) and any(isinstance(one, FunctionType) for one in members)


@cache
def package_digest(name: str, suffixes: tuple[str, ...] = _SOURCES) -> str:
    """Of a top-level package or module as it is on disk, or "" if there is none."""
    spec = find_spec(name)
    if spec is None:
        return ""
    roots = spec.submodule_search_locations
    files = [file for root in roots or () for file in sorted(Path(root).rglob("*"))]
    digest = hashlib.sha256()
    for file in files if roots else [Path(spec.origin or "")]:
        if file.suffix in suffixes and file.is_file():
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _base_versions() -> dict[str, str]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("pivotry", "numpy", "scipy")}
    return {**libraries, "python": platform.python_version()}


def _top(cls: type) -> str:
    return cls.__module__.partition(".")[0]


def _ancestors(choice: Choice) -> list[type]:
    return [cls for cls in choice.cls.__mro__ if _top(cls) not in sys.stdlib_module_names]


def _loose(choice: Choice) -> list[type]:
    """The classes behind a choice that no installed plugin holds."""
    if REGISTRY.package(choice.cls):
        return []
    known = (cls for kind in KINDS for cls in REGISTRY.classes(kind) if REGISTRY.package(cls))
    installed = {"pivotry", *map(_top, known)}
    return [
        cls for cls in _ancestors(choice) if _top(cls) not in installed and not is_compiled(cls)
    ]


def _packages(config: Config) -> list[str]:
    names = {"pivotry"}
    for choice in choices(config):
        names.update(map(_top, set(_ancestors(choice)) - set(_loose(choice))))
    return sorted(names)


def _portable(choice: Choice) -> Choice:
    import cloudpickle

    if isinstance(choice.source, str) and not REGISTRY.package(choice.cls):
        choice = attrs.evolve(choice, source=choice.cls)
    try:
        cloudpickle.dumps(choice)
    except Exception as error:
        raise _unsendable(choice, error) from error
    return choice


def _unsendable(choice: Choice, error: Exception) -> Exception:
    return fault(
        choice.cls,
        f"cannot be sent to a worker process ({explain(error)}). "
        "Make such objects inside its methods, or install it as a package.",
    )


def _outline(thing: Any, seen: dict[int, object], home: str | None = None) -> object:
    """What decides how a class behaves, without its place in a file or in memory.

    `home` is the class's module. What it uses from there is followed, and the rest only named.
    """
    import cloudpickle

    if thing is None or isinstance(thing, bool | int | float | str | bytes):
        return thing
    if isinstance(thing, ModuleType):
        return thing.__name__, _file_digest(thing)
    if isinstance(thing, type | FunctionType):
        if home is not None and thing.__module__ != home:
            return thing.__qualname__, _file_digest(sys.modules.get(thing.__module__))
        if id(thing) in seen:
            return thing.__qualname__
        seen[id(thing)], home = thing, thing.__module__
    parts = _parts(thing)
    if parts is None:
        return hashlib.sha256(cloudpickle.dumps(thing)).hexdigest()
    outlines = [_outline(part, seen, home) for part in parts]
    return sorted(outlines, key=repr) if isinstance(thing, set | frozenset) else outlines


def _parts(thing: Any) -> list[Any] | None:
    match thing:
        case type():
            return [item for item in sorted(vars(thing).items()) if item[0] not in _INCIDENTAL]
        case FunctionType():
            used = {key: thing.__globals__.get(key) for key in _names(thing.__code__)}
            cells = [cell.cell_contents for cell in thing.__closure__ or ()]
            return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, used]
        case CodeType():
            return [thing.co_code, thing.co_consts, thing.co_names]
        case staticmethod() | classmethod():
            return [thing.__func__]
        case property():
            return [thing.fget, thing.fset]
        case Option():
            return [thing.default]
        case dict():
            return list(thing.items())
        case list() | tuple() | set() | frozenset():
            return list(thing)
    if hasattr(thing, "__wrapped__"):
        return [thing.__wrapped__]
    # The pickle of a class that travels by value differs from one process to the next.
    if type(thing).__module__ == "__main__" and hasattr(thing, "__dict__"):
        return [type(thing), vars(thing)]
    return None


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _file_digest(module: ModuleType | None) -> str:
    with suppress(OSError):
        return hashlib.sha256(Path(getattr(module, "__file__", "") or "").read_bytes()).hexdigest()
    return ""
