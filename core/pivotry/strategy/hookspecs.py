"""The hooks through which a package offers strategies.

An entry point in the group `pivotry` names a module, which implements one or more of them:

    @pivotry.hookimpl
    def pivotry_refactor_policies():
        return [EveryTenth]

Each is called when the process first looks a name up, and returns classes, each with its own
`name`. No hook is called during a solve: the engine calls the strategies directly.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from pivotry.strategy.base import Strategy

GROUP = "pivotry"

hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)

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
