"""The hooks through which a package offers strategies. `kinds.py` names one for each kind.

An entry point in the group `pivotry` names a module, which implements one or more of them:

    @pivotry.hookimpl
    def pivotry_refactor_policies():
        return [EveryTenth]

Each is called when the process first looks a name up, and returns classes, each with its own
`name`. No hook is called during a solve: the engine calls the strategies directly.
"""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, TypeVar, overload

import pluggy

from pivotry.strategy.kinds import KINDS

GROUP = "pivotry"

_Hook = TypeVar("_Hook", bound=Callable[..., object])

_hookspec = pluggy.HookspecMarker(GROUP)
_marker = pluggy.HookimplMarker(GROUP)


@overload
def hookimpl(function: _Hook, **options: Any) -> _Hook: ...
@overload
def hookimpl(function: None = None, **options: Any) -> Callable[[_Hook], _Hook]: ...
def hookimpl(function: Any = None, **options: Any) -> Any:
    """Mark a hook's implementation. It is pluggy's marker, made to take compiled functions too."""
    if function is None:
        return lambda function: hookimpl(function, **options)
    if callable(function) and not isinstance(function, FunctionType | staticmethod | classmethod):
        return _marker(lambda: function(), **options)
    return _marker(function, **options)


def specifications() -> ModuleType:
    """A hook for each kind, which takes no arguments and returns subclasses of its base class."""
    module = ModuleType(__name__)
    for kind in KINDS.values():
        setattr(module, kind.hook, _hookspec(lambda: ()))
    return module
