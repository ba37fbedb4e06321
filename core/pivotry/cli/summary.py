"""A result in a few lines, for a person."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pivotry.cli.terminal import columns, count, say
from pivotry.model.result import Status
from pivotry.strategy.registry import KINDS

if TYPE_CHECKING:
    from pivotry.model.model import Model
    from pivotry.model.result import Result

# A solution with more nonzeros than this belongs in a file.
MOST_VALUES = 20

_MEANINGS = {
    Status.INFEASIBLE: "no point satisfies all rows and bounds",
    Status.UNBOUNDED: "the objective can improve without limit",
    Status.TIME_LIMIT: "stopped before a verdict",
    Status.ITERATION_LIMIT: "stopped before a verdict",
    Status.INTERRUPTED: "stopped before a verdict",
    Status.NUMERICAL_FAILURE: "no verdict passed its check",
}


def size_of(model: Model) -> str:
    sizes = (*model.shape, len(model.columns.value))
    return ", ".join(map(count, sizes, ("row", "column", "nonzero")))


def status_of(result: Result) -> str:
    text = str(result.status)
    if result.status in _MEANINGS:
        text += f": {_MEANINGS[result.status]}"
    if relaxed := int(np.count_nonzero(result.model.integer)):
        text += f" (LP relaxation: {count(relaxed, 'integer column')} relaxed)"
    return text


def print_summary(result: Result, source: str, *, saved: bool) -> None:
    model = result.model
    facts = {"Model": f"{source}: {size_of(model)}", "Status": status_of(result)}
    if result.objective is not None:
        sense = "maximum" if model.maximize else "minimum"
        facts["Objective"] = f"{result.objective + 0.0:.12g} ({sense})"
    if result.check is not None and result.check.holds:
        worst = max((violation.amount for violation in result.check.violations), default=0.0)
        facts["Check"] = f"holds on the original model, worst violation {worst:.2g}"
    facts["Work"] = f"{count(result.iterations, 'iteration')} in {_duration(result.seconds)}"
    facts["Strategies"] = _strategy_names(result)
    color = "green" if result.status == Status.OPTIMAL else "yellow"
    for label, line in zip(facts, columns(list(facts.items())), strict=True):
        if label == "Status":
            say(line, bold=True, color=color)
        else:
            say(line)
    if result.status == Status.OPTIMAL:
        _print_values(result, saved)


def _print_values(result: Result, saved: bool) -> None:
    assert result.x is not None
    nonzeros = np.flatnonzero(result.x)
    if len(nonzeros) > MOST_VALUES:
        if not saved:
            say()
            say(f"{len(nonzeros):,} columns are not zero. --output FILE.csv writes their values.")
    elif len(result.x):
        names = result.model.column_names
        rows = [(names[j], f"{result.x[j]:.10g}") for j in nonzeros]
        if len(nonzeros) < len(result.x):
            rows.append(("(all others)" if rows else "(all)", "0"))
        say()
        heading, *lines = columns([("Column", "Value"), *rows], right=[1])
        say(heading, bold=True)
        for line in lines:
            say(line)


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.1 else f"{seconds:,.2f} s"


def _strategy_names(result: Result) -> str:
    chosen = [result.strategies[kind] for kind in KINDS]
    lists = [tables if isinstance(tables, list) else [tables] for tables in chosen]
    return ", ".join(" + ".join(table["name"] for table in tables) for tables in lists)
