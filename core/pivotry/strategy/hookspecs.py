"""The hooks through which a package offers strategies, one for each kind.

An entry point in the group `pivotry` names a module, which implements one or more of them::

    @pivotry.hookimpl
    def pivotry_refactor_policies():
        return [EveryTenth]

Each is called when the process first looks a name up, and returns classes, each with its own
`name`, by which the kind's config key chooses it. No hook is called during a solve: the engine
calls the strategies directly.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, overload

import pluggy

if TYPE_CHECKING:
    from pivotry.strategy.pivot_search import PivotSearch
    from pivotry.strategy.policy import RefactorPolicy
    from pivotry.strategy.pricing import Pricing
    from pivotry.strategy.ratio_test import RatioTest
    from pivotry.strategy.scaler import Scaler
    from pivotry.strategy.start import Start
    from pivotry.strategy.updater import BasisUpdater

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


@_hookspec
def pivotry_scalers() -> Iterable[type[Scaler]]:
    """Offer `Scaler` classes, which choose factors for the rows and columns, for `scaler`."""


@_hookspec
def pivotry_pivot_searches() -> Iterable[type[PivotSearch]]:
    """Offer `PivotSearch` classes, which choose each pivot of the LU, for `pivot_search`."""


@_hookspec
def pivotry_basis_updaters() -> Iterable[type[BasisUpdater]]:
    """Offer `BasisUpdater` classes, which make the factors follow the basis, for `updater`."""


@_hookspec
def pivotry_refactor_policies() -> Iterable[type[RefactorPolicy]]:
    """Offer `RefactorPolicy` classes, which say when to factorize again, for `refactor`."""


@_hookspec
def pivotry_pricing_rules() -> Iterable[type[Pricing]]:
    """Offer `Pricing` classes, which choose the infeasibility to remove next, for `pricing`."""


@_hookspec
def pivotry_ratio_tests() -> Iterable[type[RatioTest]]:
    """Offer `RatioTest` classes, which choose how far each step goes, for `ratio_test`."""


@_hookspec
def pivotry_starts() -> Iterable[type[Start]]:
    """Offer `Start` classes, which find a basis or a point to begin from, for `start`."""
