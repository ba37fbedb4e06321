"""What the check of a verdict found."""

from functools import cached_property
from typing import Any

import attrs


@attrs.frozen(slots=False)
class Violation:
    """The worst case of one condition, and the row or column where it occurs."""

    condition: str
    amount: float
    tolerance: float
    where: str | None = None

    @property
    def holds(self) -> bool:
        return self.amount <= self.tolerance


# In the body of `Check`, attrs would take the property for the field's default.
class _LazyViolations:
    @cached_property
    def violations(self: Any) -> tuple[Violation, ...]:
        listed: tuple[Violation, ...] = self._list()
        vars(self)["_list"] = lambda: listed  # Lets the model go.
        return listed


@attrs.frozen(slots=False)
class Check(_LazyViolations):
    """Whether a verdict holds, with the worst violation of each of its conditions."""

    holds: bool
    violations: tuple[Violation, ...]

    def __bool__(self) -> bool:
        return self.holds

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)
