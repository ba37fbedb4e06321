"""Solves with one strategy of each kind, in which each is seen to take part."""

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
from pivotry.strategy.option import name_of
from pivotry.strategy.registry import REGISTRY
from pivotry.strategy.scaler import scale_factors, scaling_bits
from pivotry.testing.common import ITERATION_LIMIT
from pivotry.testing.models import SHAPES, generate

# Enough for a few factorizations with a nucleus, and few enough for a solve in a millisecond or so.
ROWS = 24
PROBLEMS = list(itertools.product(SHAPES, ("dual", "primal")))

# With their defaults, the built-in policies would never ask on so small a model, and the interior
# point method would leave the simplex method nothing to do.
EAGER: dict[str, dict[str, Any]] = {
    "fixed-count": {"limit": 10},
    "density-growth": {"growth": 1.5},
    "input-density": {"multiple": 1.0, "min_growth": 1.5},
    "work-clock": {"ratio": 2.0, "added": False, "min_updates": 10},
    "diagonal-ratio": {"limit": 30.0},
    "min-diagonal": {"floor": 0.2},
    "primal-residual": {"limit": 1e-15, "interval": 4},
    "dual-residual": {"limit": 1e-15, "interval": 4},
    "inverse-residual": {"limit": 1e-16, "interval": 4},
    "interior-point": {"max_iterations": 2},
}

# The counter that shows a kind at work. Those of the kinds with a list go by name.
_COUNTERS = {
    "pivot_search": "pivot_searches",
    "updater": "updates",
    "refactor": "policy_calls",
    "pricing": "pricing_calls",
    "ratio_test": "ratio_test_calls",
    "start": "start_calls",
}


def built_in_names(kind: str) -> list[str]:
    packages = {cls.name: REGISTRY.package(cls) for cls in REGISTRY.classes(kind)}
    return [name for name, package in packages.items() if package and package.name == "pivotry"]


def eager(kind: str, name: str) -> Choice:
    """A built-in, with options that suit a small model."""
    return Choice.parse(kind, {"name": name, **EAGER.get(name, {})})


def solves(config: Config, turn: int, rows: int = ROWS) -> Iterator[tuple[Result, set[Choice]]]:
    """Each problem's checked result, from the one whose turn it is, and the strategies that ran."""
    for k in range(len(PROBLEMS)):
        shape, method = PROBLEMS[(turn + k) % len(PROBLEMS)]
        case = generate(shape, rows)
        try:
            result = solve(case.model, config, method=method)
            case.assert_answered_by(result)
            assert result.warnings == (), "the answer must not come from a remedy"
            assert result.stats["scaling_bits"] == _scaling_bits(config.scaler, shape, rows)
        except Exception as error:
            error.add_note(f"generate({shape!r}, {rows}), by the {method} method, with {config}")
            raise
        yield result, {one for one in choices(config) if _ran(one, method, result.stats)}


def assert_all_take_part(config: Config, turn: int) -> list[Result]:
    """Solve one problem, and more for as long as a strategy has had nothing to do."""
    idle, results = set(choices(config)), []
    for result, ran in solves(config, turn):
        results.append(result)
        idle -= ran
        if not idle:
            return results
    raise AssertionError(f"no model made {' or '.join(map(repr, idle))} run, with {config}")


def _ran(choice: Choice, method: str, stats: Mapping[str, Any]) -> bool:
    kind = KINDS[choice.kind]
    if kind.key not in _COUNTERS:
        return True
    cls: Any = choice.cls
    count = stats[_COUNTERS[kind.key]]
    if kind.many:
        return bool(count.get(name_of(cls)))
    return bool(count) and (not kind.by_method or method in cls.methods)


@cache
def _scaling_bits(scaler: Choice, shape: str, rows: int) -> int:
    """The counter that this scaler, and hardly any other, leaves behind."""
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
            assert_all_take_part(Config(**chosen, **usual), turn)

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
