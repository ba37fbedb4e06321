"""What a run's counters say: its counted work, and how often each strategy acted."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pivotry.strategy.choice import Choice
from pivotry.strategy.config import Config, choices
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import name_of
from pivotry.study.rows import Row, strategy_key

_CHOOSING = ("pricing_work", "ratio_test_work")
_FACTORS = ("factorizations", "updates", "mean_factor_nonzeros", "mean_growth_percent")
_COUNTERS = (*_FACTORS, "factor_work", "solve_work", "pivot_row_work", *_CHOOSING)


def counts(stats: Mapping[str, Any]) -> Row:
    """A study compares strategies, so it adds their work to the engine's. `own_work` is what the
    engine cannot see, and they give as their figure "work".
    """
    row = {key: stats.get(key, 0) for key in _COUNTERS}
    given = [figures.get("work") for figures in stats.get("figures", {}).values()]
    row["own_work"] = sum(work for work in given if type(work) in (int, float) and work > 0)
    row["work"] = stats.get("work", 0) + sum(row[key] for key in (*_CHOOSING, "own_work"))
    row["mean_iteration_nonzeros"] = stats["mean_iteration_nonzeros"] if row["updates"] else None
    return row


def actions(config: Config, stats: Mapping[str, Any]) -> dict[str, int]:
    found = {strategy_key(one.kind, name_of(one.cls)): _acts(one, stats) for one in choices(config)}
    return {key: count for key, count in found.items() if count is not None}


def _acts(choice: Choice, stats: Mapping[str, Any]) -> Any:
    """How often a strategy decided something, or None if no counter tells."""
    name, reasons = name_of(choice.cls), stats.get("refactor_reasons", {})
    if KINDS[choice.kind].by_method:
        # The engine's count of calls includes those to the default, for the other method.
        methods = tuple(getattr(choice.cls, "methods"))  # noqa: B009
        phases = stats.get("iterations_by_phase", {})
        return sum(count for phase, count in phases.items() if phase.startswith(methods))
    return {
        "scaler": int("scaling_bits" in stats),
        "pivot_search": stats.get("pivot_searches", 0),
        "updater": stats.get("updates", 0) + reasons.get("update_failed", 0),
        "refactor": reasons.get(name, 0),
        "start": stats.get("start_calls", {}).get(name, 0),
    }.get(choice.kind)
