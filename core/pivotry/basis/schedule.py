"""Asks the policies, counts the reasons for factorizing, and has the updater audited."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.pivotry.basis.audit import Auditor
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.basis.reasons import LOST_ACCURACY, POLICY_ASKED
from cython.cimports.pivotry.basis.stats import LiveStats
from cython.cimports.pivotry.monitor import Monitor
from cython.cimports.pivotry.strategy.policy import RefactorPolicy

from pivotry.strategy.base import overrides
from pivotry.strategy.option import name_of
from pivotry.strategy.registry import fault

# The engine's own reasons, in the order of reasons.pxd.
_REASONS = ("new_basis", "pivots_disagree", "update_failed", "lost_accuracy")


class PolicyChain:
    """A linked list of policies, which can be walked without the GIL."""

    def __init__(self, policies: Sequence[RefactorPolicy], monitor: Monitor) -> None:
        self.policy = policies[0]
        self.rest = PolicyChain(policies[1:], monitor) if len(policies) > 1 else None
        self.monitor = monitor
        self.overrides_start = overrides(self.policy, RefactorPolicy, "start")
        self.python_due: Callable[[LiveStats], object] | None = (
            self.policy.due if overrides(self.policy, RefactorPolicy, "due") else None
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
    """Decides, after each update, whether to factorize again."""

    def __init__(self, stats: LiveStats, policies: Sequence[RefactorPolicy]) -> None:
        self.lu: FactoredBasis = stats.lu
        self.stats = stats
        self.chain = PolicyChain(policies, self.lu.monitor) if policies else None
        self.reasons: list[int] = [0, 0, 0, 0, 0]
        self.auditor = Auditor(stats)

    def started(self, reason: cython.int) -> cython.int:
        """Call after each factorization."""
        self.reasons[reason] += 1
        self.auditor.after_factorization()
        self.stats.refresh()
        return 0 if self.chain is None else self.chain.start(self.stats)

    def review(self) -> cython.int:
        """Call after each update. Returns the reason to factorize now, or -1."""
        sound: cython.int = 1
        if self.lu.total_updates >= self.auditor.next_update:
            sound = self.auditor.audit() != 0
        self.stats.refresh()
        if self.chain is not None and self.chain.ask(self.stats, False):
            return POLICY_ASKED
        return -1 if sound else LOST_ACCURACY

    def suspect(self) -> cython.int:
        """Call when solves disagree, before factorizing again."""
        return self.auditor.suspect()

    def counters(self) -> dict[str, Any]:
        reasons = {name: self.reasons[k + 1] for k, name in enumerate(_REASONS)}
        calls: dict[str, int] = {}
        chain = self.chain
        while chain is not None:
            name = name_of(type(chain.policy))
            reasons[name] = reasons.get(name, 0) + chain.granted
            calls[name] = calls.get(name, 0) + chain.calls
            chain = chain.rest
        counters = self.lu.counters()
        counters["inaccurate_solves"] = self.auditor.inaccurate
        counters["refactor_reasons"], counters["policy_calls"] = reasons, calls
        return counters

    def clear_counters(self) -> cython.void:
        self.lu.clear_counters()
        self.auditor.inaccurate = 0
        self.reasons = [0, 0, 0, 0, 0]
        chain = self.chain
        while chain is not None:
            chain.calls = chain.granted = 0
            chain = chain.rest
