"""Whether a solve went on from a strategy's answers, as its counters show. A call is not enough."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pivotry.strategy.choice import Choice
from pivotry.strategy.config import Config, choices
from pivotry.strategy.option import name_of

Stats = Mapping[str, Any]


def unused(config: Config, stats: Stats, bits: int) -> list[Choice]:
    """`bits` is the `scaling_bits` of the scaler's factors for the whole model."""
    if "pivot_searches" not in stats:
        return choices(config)  # No engine ran.
    return [one for one in choices(config) if not _is_used(one, config, stats, bits)]


def _is_used(choice: Choice, config: Config, stats: Stats, bits: int) -> bool:
    name = name_of(choice.cls)
    match choice.kind:
        case "scaler":
            # Another scaler's factors, in their place or after them, give another sum.
            seen: int = stats["scaling_bits"]
            return bool(seen) == bool(bits) if config.presolve else seen == bits
        case "pivot_search":
            # A search that finds no pivot leaves at least one column to be repaired.
            return bool(stats["pivot_searches"] > stats["repaired_columns"])
        case "updater":
            # Failed updates are not counted, and one that a factorization follows is thrown away.
            return bool(stats["updates"] > _ended_runs(stats))
        case "refactor":
            # Its "not yet" is followed too, unless another cause brings a factorization.
            granted = stats["refactor_reasons"].get(name, 0)
            return bool(granted or stats["policy_calls"].get(name, 0) > _ended_runs(stats))
        case "pricing" | "ratio_test":
            # The calls include those of the default, in a method that the rule does not serve.
            cls: Any = choice.cls
            phases = stats["iterations_by_phase"].items()
            served = any(count for phase, count in phases if phase.split()[0] in cls.methods)
            return served and stats[f"{choice.kind}_calls"] > stats["interventions"][choice.kind]
        case "start":
            # The simplex method went on from it, to the end or until a later start took over.
            names = [name_of(one.cls) for one in config.start]
            ended_by = any(map(stats["start_used"].get, names[names.index(name) :]))
            dropped = stats["start_fallbacks"].get(name)
            return bool(stats["start_calls"].get(name) and ended_by and not dropped)
    raise NotImplementedError(f"nothing says when a {choice.kind} has been used")


def _ended_runs(stats: Stats) -> int:
    """The factorizations that may have come straight after a successful update."""
    reasons = stats["refactor_reasons"]
    return int(sum(reasons.values()) - reasons["new_basis"] - reasons["update_failed"])
