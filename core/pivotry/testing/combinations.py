"""Solves with one strategy of each kind, in which the answers of each are used."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar

import pytest

from pivotry.driver.solve import solve
from pivotry.model.result import Result
from pivotry.strategy.choice import Choice
from pivotry.strategy.config import Config, choices
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.registry import REGISTRY
from pivotry.strategy.scaler import scale_factors, scaling_bits
from pivotry.testing.common import ITERATION_LIMIT
from pivotry.testing.models import SHAPES, generate
from pivotry.testing.usage import unused

# Enough for a few factorizations with a nucleus, and few enough for a solve in a millisecond or so.
ROWS = 24
PROBLEMS = list(itertools.product(SHAPES, ("dual", "primal")))

# With their defaults, the built-in policies would never ask on so small a model, and the interior
# point method would leave the simplex method nothing to do. It stops at a rough point by its
# tolerance, as at an iteration limit it would give up. The basis after a crossover may be past a
# policy's limit from the first, so the policies' patience is short.
EAGER: dict[str, dict[str, Any]] = {
    "fixed-count": {"limit": 10},
    "density-growth": {"growth": 1.5},
    "input-density": {"multiple": 1.0, "min_growth": 1.5},
    "work-clock": {"ratio": 2.0, "added": False, "min_updates": 10},
    "diagonal-ratio": {"limit": 30.0, "patience": 8},
    "min-diagonal": {"floor": 0.2, "patience": 8},
    "primal-residual": {"limit": 1e-15, "interval": 4, "patience": 8},
    "dual-residual": {"limit": 1e-15, "interval": 4, "patience": 8},
    "inverse-residual": {"limit": 1e-16, "interval": 4, "patience": 8},
    "interior-point": {"tolerance": 0.9},
}


def built_in_names(kind: str) -> list[str]:
    packages = {cls.name: REGISTRY.package(cls) for cls in REGISTRY.classes(kind)}
    return [name for name, package in packages.items() if package and package.name == "pivotry"]


def eager(kind: str, name: str) -> Choice:
    """A built-in, with options that suit a small model."""
    return Choice.parse(kind, {"name": name, **EAGER.get(name, {})})


def checked(config: Config, shape: str, rows: int, method: str) -> tuple[Result, list[Choice]]:
    """A problem's result, which must be right, and the strategies whose answers went unused."""
    case = generate(shape, rows)
    try:
        result = solve(case.model, config, method=method)
        case.assert_answered_by(result)
        assert result.warnings == (), "the answer must not come from a remedy"
        # Presolve changes the factors. What remains to be seen is whether the scaler scales at all.
        bits = _scaling_bits(config.scaler, "badly scaled" if config.presolve else shape, rows)
        idle = unused(config, result.stats, bits)
        # The next problem would not mend this, and one with entries of 1 would hide it.
        assert config.presolve or config.scaler not in idle, "the scaler's factors were not used"
    except Exception as error:
        error.add_note(f"generate({shape!r}, {rows}), by the {method} method, with {config}")
        raise
    return result, idle


def solves(config: Config, turn: int, rows: int = ROWS) -> Iterator[tuple[Result, list[Choice]]]:
    """Each problem, checked, from the one whose turn it is."""
    for k in range(len(PROBLEMS)):
        shape, method = PROBLEMS[(turn + k) % len(PROBLEMS)]
        yield checked(config, shape, rows, method)


def assert_all_take_part(config: Config, turn: int, excused: Choice | None = None) -> None:
    """Solve problems until one uses every strategy. If none does, as when a start leaves nothing
    to do wherever it succeeds, each must have been used in some.
    """
    never = [one for one in choices(config) if one != excused]
    for _, idle in solves(config, turn):
        if not idle:
            return
        never = [one for one in never if one in idle]
    assert not never, f"no solve used an answer of {' or '.join(map(repr, never))}, with {config}"


@cache
def _scaling_bits(scaler: Choice, shape: str, rows: int) -> int:
    model = generate(shape, rows).model
    return sum(map(scaling_bits, scale_factors(scaler.create(), model.columns)))


class EveryCombination:
    """Runs `strategy` with every combination of one built-in of each other kind.

    `others` gives a kind a list of strategies in the place of its built-ins. `kind` is needed only
    if the name of the strategy does not tell.
    """

    strategy: ClassVar[Any] = None
    kind: ClassVar[str | None] = None
    others: ClassVar[Mapping[str, Sequence[Any]]] = {}

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        """The first two kinds make the tests, so that progress shows and cores can share them."""
        if "part" in metafunc.fixturenames:
            parts = list(itertools.product(*self._axes()[:2]))
            names = ["+".join(one.name for one in part) for part in parts]
            metafunc.parametrize("part", list(enumerate(parts)), ids=names)

    def test_it_solves_with_every_combination(self, part: tuple[int, tuple[Choice, ...]]) -> None:
        """The combinations take the problems in turn."""
        number, first = part
        own, usual = self._choice(), {"presolve": False, "iteration_limit": ITERATION_LIMIT}
        for turn, rest in enumerate(itertools.product(*self._axes()[2:]), number):
            chosen = {one.kind: one for one in (*first, *rest, own)}
            # An author's policy is free to have every update thrown away.
            foreign = own.kind == "refactor" or "refactor" in self.others
            excused = chosen["updater"] if foreign and own.kind != "updater" else None
            assert_all_take_part(Config(**chosen, **usual), turn, excused)

    def _axes(self) -> list[list[Choice]]:
        kinds = [kind for kind in KINDS if kind != self._choice().kind]
        assert set(self.others) <= set(kinds), f"the keys of `others` must be among {kinds}"
        assert all(self.others.values()), "a kind in `others` needs at least one strategy"
        return [
            [_other(kind, one) for one in self.others.get(kind) or built_in_names(kind)]
            for kind in kinds
        ]

    def _choice(self) -> Choice:
        source = self.strategy
        assert source is not None, f"{type(self).__name__} must set `strategy`"
        if isinstance(source, Mapping):
            source = source.get("name")
        if self.kind or not isinstance(source, str):
            return Choice.parse(self.kind or source.kind, self.strategy)
        kinds = [kind for kind in KINDS if REGISTRY.named(kind, source)]
        assert kinds, f"no strategy is called {source!r}: see what `pivotry plugins` lists"
        assert len(kinds) == 1, f"set `kind` to one of {kinds}, which all have a {source!r}"
        return Choice.parse(kinds[0], self.strategy)


def _other(kind: str, strategy: Any) -> Choice:
    return eager(kind, strategy) if isinstance(strategy, str) else Choice.parse(kind, strategy)
