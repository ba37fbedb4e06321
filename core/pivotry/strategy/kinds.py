"""The kinds of strategy.

A new kind is a row here, its base class, its hook spec and the place where the engine calls it. Its
config key, flag, listing, study axis, code digest and conformance class all follow from the row.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import attrs


@attrs.frozen(kw_only=True)
class Kind:
    key: str
    """The config key, and the `kind` of the base class."""
    noun: str
    """What messages call it."""
    base: str
    """The name of its base class in `pivotry`."""
    hook: str
    help: str
    default: str | list[str]
    """Names, as the core imports no plugin. With a list, a config may choose several at once."""
    presets: Mapping[str, str | list[str]] = attrs.Factory(dict)
    replayed: bool = False
    """Whether it acts on the factors alone, so that a study can feed it recorded pivots."""
    by_method: bool = False
    """Whether a strategy may serve one simplex method only, and leave the other to the default."""
    effect: int = 0
    """Tuning tries the kinds with the most effect on time first, in case its budget ends early."""

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    @property
    def many(self) -> bool:
        return isinstance(self.default, list)

    def each(self, value: Any) -> Sequence[Any]:
        """The one or more strategies in a value of this key."""
        return value if self.many else [value]

    def value(self, strategies: Sequence[Any]) -> Any:
        """The reverse of `each`."""
        return tuple(strategies) if self.many else strategies[0]


_TABLE = (
    Kind(
        key="scaler",
        noun="scaler",
        base="Scaler",
        hook="pivotry_scalers",
        help="How to scale rows and columns.",
        default="geometric-max",
        presets={"paper": "geometric-max"},
        effect=3,
    ),
    Kind(
        key="pivot_search",
        noun="pivot search",
        base="PivotSearch",
        hook="pivotry_pivot_searches",
        help="How the LU finds its pivots.",
        default="suhl",
        presets={"paper": "lower-bound"},
        replayed=True,
        effect=1,
    ),
    Kind(
        key="updater",
        noun="updater",
        base="BasisUpdater",
        hook="pivotry_basis_updaters",
        help="How the factors follow the basis.",
        default="forrest-tomlin",
        presets={"paper": "reid"},
        replayed=True,
        effect=2,
    ),
    Kind(
        key="refactor",
        noun="refactor policy",
        base="RefactorPolicy",
        hook="pivotry_refactor_policies",
        help="When to factorize again: as soon as any of these asks.",
        default=["work-clock"],
        presets={"paper": ["input-density", "min-diagonal"]},
        replayed=True,
        effect=4,
    ),
    Kind(
        key="pricing",
        noun="pricing rule",
        base="Pricing",
        hook="pivotry_pricing_rules",
        help="Which infeasibility each iteration removes.",
        default="steepest-edge",
        by_method=True,
        effect=7,
    ),
    Kind(
        key="ratio_test",
        noun="ratio test",
        base="RatioTest",
        hook="pivotry_ratio_tests",
        help="How far each step goes.",
        default="bound-flipping",
        by_method=True,
        effect=5,
    ),
    Kind(
        key="start",
        noun="start",
        base="Start",
        hook="pivotry_starts",
        help="Where to begin. A later one takes over if the solve is long.",
        default=["triangular", "interior-point"],
        presets={"paper": ["triangular"]},
        effect=6,
    ),
)

KINDS = {kind.key: kind for kind in _TABLE}
