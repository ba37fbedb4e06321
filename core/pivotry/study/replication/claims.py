"""The paper's experiments, its published figures, its claims, and the rule that judges them."""

from __future__ import annotations

import csv
import math
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from statistics import geometric_mean
from typing import NamedTuple

from pivotry.study.statistics import Ratio

HOLDS, WEAKER, FAILS, REVERSED = "holds", "holds weakly", "does not hold", "reversed"
UNDECIDED = "undecided"

# The factor within which two variants are alike. A residual wanders far more than a time.
ALIKE = {"seconds": 1.15, "residual": 2.0}
# At their default limits these policies hardly ever ask, and the paper gives none. So table 2 also
# tightens each limit, by factors of ten, until even fresh factors are mostly past it.
SWEEPS = {
    "diagonal-ratio": ("limit", (1e6, 1e5, 1e4, 1e3, 1e2)),
    "min-diagonal": ("floor", (1e-5, 1e-4, 1e-3, 1e-2, 1e-1)),
}
# The second half of the paper's list, which runs from small to large.
LARGER = ("stair", "pilot4", "agg3", "ship12s", "sierra")


class Design(NamedTuple):
    """One table. Its variants take the place of one strategy of the `paper` preset."""

    number: int
    title: str
    kind: str
    variants: tuple[str, ...]
    """The baseline is the first."""
    added: tuple[str, ...] = ()
    """Variants that the paper does not have."""
    beside: str = ""
    """The preset's policy that stays, where the other is varied."""
    replayed: bool = True
    replay_limit: int = 0
    """If set, the replay also factorizes after this many updates."""

    @property
    def name(self) -> str:
        return f"table {self.number}"

    @property
    def is_swept(self) -> bool:
        return any(variant in SWEEPS for variant in self.variants)

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for problem, _ in published(self.number)))

    @property
    def measures(self) -> list[str]:
        return list(next(iter(published(self.number).values())))


class Claim(NamedTuple):
    """That a variant differs from another as in the paper's table, or that they are `alike`."""

    table: int
    text: str
    measure: str
    variant: str
    baseline: str
    alike: bool = False
    problems: tuple[str, ...] = ()


_SCALERS = ("arithmetic", "max", "geometric", "geometric-max")
_MEASURES = ("diagonal-ratio", "min-diagonal")
_RULES = ("density-growth", "input-density")

DESIGNS = (
    Design(1, "Scaling", "scaler", ("none", *_SCALERS), replayed=False),
    Design(2, "Error measures", "refactor", ("none", *_MEASURES), (), "input-density", False),
    # The paper factorized more often than needed here, to show the search's cost.
    Design(
        3,
        "Pivot search",
        "pivot_search",
        ("lower-bound", "naive", "limited"),
        ("suhl",),
        replay_limit=20,
    ),
    Design(4, "Basis update", "updater", ("bartels-golub", "reid"), ("forrest-tomlin",)),
    Design(
        5, "Refactor rule", "refactor", ("fixed-count", *_RULES), ("work-clock",), "min-diagonal"
    ),
)


def limits_of(name: str) -> dict[str, dict[str, float]]:
    """The options with which one of the paper's variants runs, by label. The first has none."""
    option, values = SWEEPS.get(name, ("", ()))
    return {name: {}} | {f"{name}({option}={value:g})": {option: value} for value in values}


def _claims() -> list[Claim]:
    claims = [Claim(1, f"{one} cuts the residual", "residual", one, "none") for one in _SCALERS]
    for one in _SCALERS:
        claims.append(Claim(1, f"{one} changes the time little", "seconds", one, "none", True))
    others = tuple(problem for problem in DESIGNS[1].problems if problem != "pilotnov")
    nouns = {"residual": "residual", "seconds": "time"}
    for measure, noun in nouns.items():
        for one in _MEASURES:
            but = others if one == "min-diagonal" else ()
            text = f"{one} changes the {noun} little{', pilotnov apart' if but else ''}"
            claims.append(Claim(2, text, measure, one, "none", True, but))
    for measure, noun in nouns.items():
        text = f"min-diagonal cuts the {noun} on pilotnov"
        claims.append(Claim(2, text, measure, "min-diagonal", "none", False, ("pilotnov",)))
    for table, variant, verb, measure in (
        (3, "naive", "takes longer", "seconds"),
        (3, "limited", "takes longer", "seconds"),
        (3, "limited", "makes more nonzeros", "mean_factor_nonzeros"),
        (4, "reid", "has less growth", "mean_growth_percent"),
        (4, "reid", "takes less time", "seconds"),
    ):
        base = DESIGNS[table - 1].variants[0]
        claims.append(Claim(table, f"{variant} {verb} than {base}", measure, variant, base))
    for one in _RULES:
        text = f"{one} and fixed-count take about as long"
        claims.append(Claim(5, text, "seconds", one, "fixed-count", True))
    for base in ("fixed-count", "density-growth"):
        text = f"input-density beats {base} on the larger five"
        claims.append(Claim(5, text, "seconds", "input-density", base, False, LARGER))
    return claims


@cache
def published(table: int) -> dict[tuple[str, str], dict[str, float]]:
    """A table's figures, by problem and variant."""
    text = files(__package__).joinpath("published", f"table{table}.csv").read_text("utf-8")
    figures = {}
    for row in csv.DictReader(text.splitlines()):
        key = row.pop("problem"), row.pop("variant")
        figures[key] = {measure: float(value) for measure, value in row.items()}
    return figures


def published_ratio(
    table: int, measure: str, variant: str, baseline: str, problems: Sequence[str] = ()
) -> float:
    figures = published(table)
    return geometric_mean(
        figures[problem, variant][measure] / figures[problem, baseline][measure]
        for problem in problems or DESIGNS[table - 1].problems
    )


def judge(claim: Claim, ratio: Ratio) -> str:
    """A difference holds if it is clear and at least half the paper's, on a logarithmic scale.

    It does not hold if the interval rules out that half. Likeness holds if the whole interval is
    within the band, and does not if none of it is.
    """
    if ratio.low == 0:
        return UNDECIDED
    if claim.alike:
        band = ALIKE[claim.measure]
        if ratio.low >= 1 / band and ratio.high <= band:
            return HOLDS
        return FAILS if ratio.low > band or ratio.high < 1 / band else UNDECIDED
    paper = math.log(paper_ratio(claim))
    # In units of the paper's effect, so that 1 is the paper's and 0 is none.
    ends = [math.log(end) / paper for end in (ratio.low, ratio.high)]
    if ratio.is_lower if paper < 0 else ratio.is_higher:
        return HOLDS if math.log(ratio.value) / paper >= 0.5 else WEAKER
    if ratio.is_lower or ratio.is_higher:
        return REVERSED
    return FAILS if max(ends) < 0.5 else UNDECIDED


def paper_ratio(claim: Claim) -> float:
    return published_ratio(
        claim.table, claim.measure, claim.variant, claim.baseline, claim.problems
    )


CLAIMS = tuple(_claims())
