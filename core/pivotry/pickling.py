"""Keeping pickles readable while the code behind them moves and grows.

A pickle holds the module and the name of each class. New ones hold public paths, such as
`pivotry.Model`, and the internal paths that a release wrote go on resolving.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

import attrs

# Each module in released pickles that has lost names: where they are now, and which they are.
# A name that it still has, if only as an import, needs no entry. A module here that still exists
# must be among those that `pivotry` imports, or its stand-in would hide it.
_MOVED = {
    "pivotry.analysis.check": ("pivotry", "Check Violation check"),
    "pivotry.driver.solver": ("pivotry", "Solver"),
    "pivotry.errors": ("pivotry", "Interrupted"),
    "pivotry.lu.standalone": ("pivotry", "LU"),
    "pivotry.strategy.base": (__name__, "_rebuild"),
    "pivotry.study.document": (
        "pivotry.study.reports.document",
        "Cell Document Figure Listing Section Table",
    ),
    "pivotry.study.plots": ("pivotry.study.reports.plots", "Panel intervals profiles traces"),
}


def publish(module: str, things: Iterable[Any]) -> None:
    """Have classes and functions pickled as members of `module`, which must export them."""
    for thing in things:
        if isinstance(thing, type) and attrs.has(thing):
            # Annotations are read in the namespace of `__module__`, which is about to change.
            with suppress(NameError):
                thing.__annotations__ = inspect.get_annotations(thing, eval_str=True)
            _default_missing_fields(thing)
        # A compiled class cannot be renamed. It stays with its .pxd, whose path is public.
        with suppress(TypeError):
            thing.__module__ = module


def keep_released_names() -> None:
    """Make the old names resolve. Nothing is imported for one until a pickle asks for it."""
    for path in _MOVED:
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(module)["__getattr__"] = partial(_find, path)


def _find(path: str, name: str) -> Any:
    home, names = _MOVED[path]
    if name not in names.split():
        raise AttributeError(f"module {path!r} has no attribute {name!r}")
    return getattr(import_module(home), name)


def _rebuild(cls: Any, options: dict[str, Any]) -> Any:
    """How a strategy was unpickled before that became a method."""
    return cls._rebuild(options)


def _default_missing_fields(cls: Any) -> None:
    """A pickle from before a field was added gets that field's default."""
    restore = getattr(cls, "__setstate__", _set_attributes)

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        restore(self, state)
        for field in attrs.fields(cls):
            default = field.default
            if field.name not in state and default is not attrs.NOTHING:
                if isinstance(default, attrs.Factory):  # type: ignore[arg-type]
                    default = default.factory(self) if default.takes_self else default.factory()
                object.__setattr__(self, field.name, default)

    cls.__setstate__ = __setstate__


def _set_attributes(instance: Any, state: dict[str, Any]) -> None:
    vars(instance).update(state)
