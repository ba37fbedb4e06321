"""What the check of a verdict found."""

import attrs

from pivotry.model.deferred import deferred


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


@deferred("violations")
@attrs.frozen(slots=False)
class Check:
    """Whether a verdict holds, with the worst violation of each of its conditions.

    It is `doubtful` if it holds only within the tolerances, and `reason` then says more.
    """

    holds: bool
    violations: tuple[Violation, ...]
    doubtful: bool = False
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.holds
