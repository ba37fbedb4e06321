"""The reasons that `explain` gives, as data and as text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

import attrs

from pivotry.model.model import Model


@attrs.frozen
class Member:
    """One side of a row's or a column's bounds. `constraint` reads like `2 x + y >= 5`."""

    kind: Literal["row", "column"]
    index: int
    name: str
    side: Literal["lower", "upper"]
    bound: float
    constraint: str

    def __str__(self) -> str:
        return (
            f"row {self.name}: {self.constraint}"
            if self.kind == "row"
            else f"bound {self.constraint}"
        )


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Conflict:
    """An irreducible infeasible subsystem (IIS): rows and bounds that cannot all hold.

    `irreducible` says that without any one of them, some point satisfies the rest. Every point
    violates some member by at least `margin`. `model` holds the members and nothing else.
    `doubtful` says that the members alone could not be proved infeasible.
    """

    members: tuple[Member, ...]
    irreducible: bool
    margin: float
    model: Model
    warnings: tuple[str, ...] = ()
    doubtful: bool = False

    def lines(self) -> list[str]:
        heading, *notes = self.sentences()
        return [heading, *(f"  {member}" for member in self.members), *notes]

    def sentences(self) -> list[str]:
        """What is said of the members, without them. Internal."""
        if self.doubtful:
            heading = f"The conflict seems to lie in {self._size()}."
        elif len(self.members) == 1:
            heading = f"No point satisfies this {_noun(self.members[0])}."
        else:
            heading = f"No point satisfies these {self._size()} together."
            if self.irreducible:
                heading += " Without any one of them, the rest can hold."
        return [heading, *(f"Note: {warning}." for warning in self.warnings)]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON: None stands for an infinite number."""
        members = [
            attrs.asdict(member) | {"bound": finite(member.bound)} for member in self.members
        ]
        return {
            "kind": "conflict",
            "irreducible": self.irreducible,
            "doubtful": self.doubtful,
            "margin": finite(self.margin),
            "members": members,
            "warnings": list(self.warnings),
        }

    def _size(self) -> str:
        nouns = [_noun(member) for member in self.members]
        counts = {noun: nouns.count(noun) for noun in ("row", "bound") if noun in nouns}
        return " and ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items())

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        grade = "irreducible" if self.irreducible else "maybe not irreducible"
        return f"<Conflict: {self._size()}, {'doubtful' if self.doubtful else grade}>"


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Runaway:
    """An unbounded ray: columns that can move together for ever, within every row and bound.

    Each step moves them by `directions`, largest first, and the objective by `objective_rate`.
    """

    directions: dict[str, float]
    objective_rate: float

    def lines(self) -> list[str]:
        heading = f"The objective {_motion(self.objective_rate)} with each step, for ever, in which"
        return [heading, *(f"  {name} {_motion(rate)}" for name, rate in self.directions.items())]

    def sentences(self) -> list[str]:
        """What is said of the directions, without them. Internal."""
        return [
            "These columns can take their steps together any number of times, within all rows and "
            f"bounds. Each time, the objective {_motion(self.objective_rate)}."
        ]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON."""
        return {"kind": "runaway", **attrs.asdict(self)}

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<Runaway: {len(self.directions)} column{'s' * (len(self.directions) > 1)}>"


def constraint_text(terms: Iterable[tuple[float, str]], side: str, bound: float) -> str:
    words = []
    for value, name in terms:
        words.append("-" if value < 0 else "+")
        words.append(name if abs(value) == 1 else f"{abs(value):.15g} {name}")
    total = " ".join(words).removeprefix("+ ") or "0"
    return f"{total} {'>=' if side == 'lower' else '<='} {bound + 0.0:.15g}"


def finite(number: float) -> float | None:
    return number if abs(number) < float("inf") else None


def _noun(member: Member) -> str:
    return "row" if member.kind == "row" else "bound"


def _motion(rate: float) -> str:
    return f"{'rises' if rate > 0 else 'falls'} by {abs(rate):.6g}"
