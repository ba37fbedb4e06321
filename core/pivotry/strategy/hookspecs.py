"""The hooks through which a package offers strategies.

An entry point in the group `pivotry` names a module, which implements one or more of them:

    @pivotry.hookimpl
    def pivotry_refactor_policies():
        return [EveryTenth]

Each is called when the process first looks a name up, and returns classes, each with its own
`name`. No hook is called during a solve: the engine calls the strategies directly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, overload

import pluggy

if TYPE_CHECKING:
    from pivotry.strategy.base import Strategy

GROUP = "pivotry"

_Hook = TypeVar("_Hook", bound=Callable[..., object])

hookspec = pluggy.HookspecMarker(GROUP)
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


HOOKS = {
    "scaler": "pivotry_scalers",
    "pivot_search": "pivotry_pivot_searches",
    "updater": "pivotry_basis_updaters",
    "refactor": "pivotry_refactor_policies",
}


@hookspec
def pivotry_scalers() -> Iterable[type[Strategy]]:
    """Return subclasses of `Scaler`, which choose a multiplier for each row and column."""
    return ()


@hookspec
def pivotry_pivot_searches() -> Iterable[type[Strategy]]:
    """Return subclasses of `PivotSearch`, which choose each pivot of the LU factorization."""
    return ()


@hookspec
def pivotry_basis_updaters() -> Iterable[type[Strategy]]:
    """Return subclasses of `BasisUpdater`, which solve with the basis as its columns change."""
    return ()


@hookspec
def pivotry_refactor_policies() -> Iterable[type[Strategy]]:
    """Return subclasses of `RefactorPolicy`, which decide when to factorize afresh."""
    return ()
