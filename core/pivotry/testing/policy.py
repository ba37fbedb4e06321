"""The conformance tests of a `RefactorPolicy`, on made-up statistics."""

from __future__ import annotations

import math
from typing import Any

import pytest

from pivotry.strategy.policy import FactorStats, RefactorPolicy
from pivotry.testing.common import Conformance

# By this many updates, every measure of `_decaying` is beyond any sensible limit.
LONG_RUN = 10_000

SOUND: dict[str, Any] = {
    "rows": 100,
    "columns": 300,
    "input_nonzeros": 1500,
    "factorizations": 1,
    "basis_nonzeros": 400,
    "fresh_nonzeros": 500,
    "nonzeros": 500,
    "factor_work": 1e4,
}
_RESIDUALS = ("primal_residual", "dual_residual", "inverse_residual")
FRESH = {
    "sound": SOUND,
    "dense": SOUND | {"fresh_nonzeros": 10_000, "nonzeros": 10_000},
    "ill-conditioned": SOUND | {"min_diagonal": 1e-11, "max_diagonal": 1e11},
    "inaccurate": SOUND | dict.fromkeys(_RESIDUALS, 1.0),
}


def _decaying(updates: int) -> FactorStats:
    decay = 10.0 ** min(updates / 10, 30)
    measures = {
        "updates": updates,
        "nonzeros": SOUND["nonzeros"] + 10 * updates,
        "solve_work": (500.0 + 10 * updates) * updates,
        "min_diagonal": 1 / decay,
        "max_diagonal": decay,
    }
    return FactorStats(**SOUND | measures | dict.fromkeys(_RESIDUALS, 1e-16 * decay))


def _asks(policy: RefactorPolicy, stats: FactorStats) -> bool:
    answer: object = policy.due(stats)
    assert answer is not None, "due must return True or False"
    return bool(answer)


def _asks_in_the_end(policy: RefactorPolicy) -> bool:
    policy.start(_decaying(0))
    return any(_asks(policy, _decaying(updates)) for updates in range(1, LONG_RUN + 1))


class RefactorPolicyConformance(Conformance):
    """It asks when the factors have decayed, and not when factorizing could mend nothing."""

    def test_it_asks_when_every_measure_keeps_getting_worse(self) -> None:
        policy = self.create()
        assert _asks_in_the_end(policy)
        assert _asks_in_the_end(policy), "it must ask again after the next factorization"

    @pytest.mark.parametrize("state", FRESH)
    def test_it_does_not_ask_at_once_for_what_fresh_factors_had(self, state: str) -> None:
        """Otherwise a basis that is past the limit by itself is factorized at every iteration."""
        policy = self.create()
        _asks_in_the_end(policy)
        fresh = FRESH[state] | {"factorizations": 2}
        policy.start(FactorStats(**fresh))
        assert not _asks(policy, FactorStats(**fresh, updates=1, solve_work=100.0))

    def test_it_takes_infinite_residuals(self) -> None:
        policy = self.create()
        policy.start(FactorStats(**SOUND))
        for updates in range(1, 101):
            spoiled = dict.fromkeys(_RESIDUALS, math.inf)
            if _asks(policy, FactorStats(**SOUND | spoiled, updates=updates)):
                break
