"""Asks the policies, counts the reasons for factorizing, and audits the updater."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import cython

from pivotry.strategy.option import name_of
from pivotry.strategy.registry import fault

if TYPE_CHECKING:
    from pivotry.lu.factorization import Factorization
    from pivotry.lu.stats import LiveStats
    from pivotry.monitor import Monitor
    from pivotry.strategy.policy import RefactorPolicy

# The engine's own reasons, in the order of reasons.pxd.
_REASONS = ("new_basis", "pivots_disagree", "update_failed", "lost_accuracy")

# A backward error that rounding does not explain, unless the pivots were extreme.
GROSS_ERROR = cython.declare(cython.double, 1e-6)
EXTREME_PIVOT = cython.declare(cython.double, 1e3)
# How many factorizations an updater stays under watch, and how many gross errors in a row,
# each with fresh factors before it, show that it is wrong and not merely unlucky.
PROBATION = cython.declare(cython.int, 2)
STRIKES = cython.declare(cython.int, 4)


class PolicyChain:
    """A linked list of policies, which can be walked without the GIL."""

    def __init__(self, policies: Sequence[RefactorPolicy], monitor: Monitor) -> None:
        self.policy = policies[0]
        self.rest = PolicyChain(policies[1:], monitor) if len(policies) > 1 else None
        self.monitor = monitor
        kind = type(self.policy)
        self.overrides_start = kind.start is not RefactorPolicy.start
        self.python_due: Callable[[LiveStats], object] | None = (
            None if kind.due is RefactorPolicy.due else self.policy.due
        )
        self.calls = 0
        self.granted = 0

    def start(self, stats: LiveStats) -> cython.int:
        self.monitor.running = cython.cast(cython.p_void, self.policy)
        if self.overrides_start:
            with cython.gil:
                self.policy.start(stats)
        else:
            self.policy.c_start(stats)
        self.monitor.running = cython.NULL
        return 0 if self.rest is None else self.rest.start(stats)

    def ask(self, stats: LiveStats, decided: cython.bint) -> cython.int:
        """Every policy sees every update. The first that asks gets the credit."""
        due: cython.bint
        self.calls += 1
        self.monitor.running = cython.cast(cython.p_void, self.policy)
        if self.python_due is None:
            due = self.policy.c_due(stats) != 0
        else:
            with cython.gil:
                answer = self.python_due(stats)
                if answer is None:
                    raise fault(self.policy, "returned None from due, not True or False")
                due = bool(answer)
        self.monitor.running = cython.NULL
        self.granted += due and not decided
        decided = decided or due
        return decided if self.rest is None else self.rest.ask(stats, decided)


class Schedule:
    def __init__(self, stats: LiveStats, policies: Sequence[RefactorPolicy]) -> None:
        self.factorization: Factorization = stats.factorization
        self.stats = stats
        self.chain = PolicyChain(policies, self.factorization.monitor) if policies else None
        self.reasons: list[int] = [0, 0, 0, 0, 0]
        # Beside calls into Python an audit costs little, so such an updater starts under watch.
        self.audit_until: int = PROBATION if self.factorization.overridden else 0
        self.strikes = 0

    def started(self, reason: cython.int) -> cython.int:
        """Call after each factorization."""
        self.reasons[reason] += 1
        count = self.factorization.factorizations
        if count <= self.audit_until or (count >= 16 and count & (count - 1) == 0):
            self.audit()
        self.stats.refresh()
        return 0 if self.chain is None else self.chain.start(self.stats)

    def due(self) -> cython.int:
        """Call after each update: whether a policy asks to factorize."""
        self.stats.refresh()
        return 0 if self.chain is None else self.chain.ask(self.stats, False)

    def suspect(self) -> cython.int:
        """Call when solves disagree, before factorizing again."""
        self.audit_until = self.factorization.factorizations + PROBATION
        return self.audit() if self.factorization.valid else 0

    def audit(self) -> cython.int:
        """Raise if the updater's solves are wrong in a way that rounding cannot explain."""
        wrong: cython.bint
        error = self.stats.backward_error(True)
        updates = self.factorization.updates
        if error <= GROSS_ERROR:
            self.strikes = 0 if updates else self.strikes
            return 0
        if updates:
            self.strikes += self.factorization.extreme_pivot <= EXTREME_PIVOT
            wrong = self.strikes >= STRIKES
        else:
            plain: cython.bint = self.factorization.factors.order == self.factorization.size
            wrong = not plain or self.stats.backward_error(False) < 1e-3 * error
        if wrong:
            with cython.gil:
                when = f"after {updates} update(s)" if updates else "with fresh factors"
                message = f"gives wrong solves: the relative residual is {error:.1e} {when}"
                raise fault(self.factorization.updater, message)
        return 0

    def counters(self) -> dict[str, Any]:
        reasons = {name: self.reasons[k + 1] for k, name in enumerate(_REASONS)}
        calls: dict[str, int] = {}
        chain = self.chain
        while chain is not None:
            name = name_of(type(chain.policy))
            reasons[name] = reasons.get(name, 0) + chain.granted
            calls[name] = calls.get(name, 0) + chain.calls
            chain = chain.rest
        return {**self.factorization.counters(), "refactor_reasons": reasons, "policy_calls": calls}
