"""Prove a verdict on the original model. This shares no code with the solver.

Each error is divided by the size of the terms it comes from, since rounding alone leaves an error
in proportion to them. docs/verdicts.md defines the measures.
"""

from __future__ import annotations

import attrs


@attrs.frozen
class Violation:
    """The worst case of one condition, and the row or column where it occurs."""

    condition: str
    amount: float
    tolerance: float
    where: str | None = None

    @property
    def holds(self) -> bool:
        return self.amount <= self.tolerance


@attrs.frozen
class Check:
    """Whether a verdict holds, with the worst violation of each of its conditions."""

    holds: bool
    violations: tuple[Violation, ...]

    def __bool__(self) -> bool:
        return self.holds
