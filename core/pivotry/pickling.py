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
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import attrs

# The names in released pickles that their modules no longer have, and where each is now.
# A name that the module still has, if only as an import, needs no entry.
_MOVED = {
    "pivotry.analysis.check": {
        "Check": "pivotry:Check",
        "Violation": "pivotry:Violation",
        "check": "pivotry:check",
    },
    "pivotry.errors": {"Interrupted": "pivotry:Interrupted"},
    "pivotry.lu.standalone": {"LU": "pivotry:LU"},
    "pivotry.strategy.base": {"_rebuild": "pivotry.pickling:_rebuild_strategy"},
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
    for path, names in _MOVED.items():
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(module)["__getattr__"] = partial(_find, path, names)


def _find(path: str, names: dict[str, str], name: str) -> Any:
    if name not in names:
        raise AttributeError(f"module {path!r} has no attribute {name!r}")
    return resolve_name(names[name])


def _rebuild_strategy(cls: Any, options: dict[str, Any]) -> Any:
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
