"""A result in a few lines, for a person."""

from __future__ import annotations

from decimal import ROUND_DOWN, Context
from typing import TYPE_CHECKING

import numpy as np

from pivotry.cli.terminal import columns, count, say
from pivotry.model.result import Status
from pivotry.strategy.kinds import KINDS

if TYPE_CHECKING:
    from fractions import Fraction

    from pivotry.model.check import Check
    from pivotry.model.model import Model
    from pivotry.model.result import Result

# A solution with more nonzeros than this belongs in a file.
MOST_VALUES = 20
# A longer fraction belongs there too, and is shown by its first digits.
LONGEST_FRACTION = 50
_ROUNDED = Context(prec=20, rounding=ROUND_DOWN)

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
    if result.doubtful:
        text += " (doubtful: it could not be made sure, and --exact would settle it)"
    if relaxed := int(np.count_nonzero(result.model.integer)):
        text += f" (LP relaxation: {count(relaxed, 'integer column')} relaxed)"
    return text


def print_summary(result: Result, source: str, *, saved: bool) -> None:
    model = result.model
    facts = {"Model": f"{source}: {size_of(model)}", "Status": status_of(result)}
    if result.objective is not None:
        sense = "maximum" if model.maximize else "minimum"
        facts["Objective"] = f"{result.objective + 0.0:.12g} ({sense})"
    if result.exact is not None and result.exact.objective is not None:
        facts["Exactly"] = _fraction(result.exact.objective)
    if result.check is not None:
        facts["Check"] = _check_in_words(result.check, result.exact is not None)
    facts["Work"] = f"{count(result.iterations, 'iteration')} in {_duration(result.seconds)}"
    facts["Strategies"] = _strategy_names(result)
    color = "green" if result.status == Status.OPTIMAL and not result.doubtful else "yellow"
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
        rows = [(names[j], _value(result, j)) for j in nonzeros.tolist()]
        if len(nonzeros) < len(result.x):
            rows.append(("(all others)" if rows else "(all)", "0"))
        say()
        heading, *lines = columns([("Column", "Value"), *rows], right=[1])
        say(heading, bold=True)
        for line in lines:
            say(line)


def _value(result: Result, j: int) -> str:
    assert result.x is not None
    if result.exact is not None and result.exact.x is not None and result.strategies["exact"]:
        return _fraction(result.exact.x[j])
    return f"{result.x[j]:.10g}"


def _fraction(value: Fraction) -> str:
    from pivotry.formats.exact import fraction_text

    text = fraction_text(value)
    if len(text) <= LONGEST_FRACTION:
        return text
    return f"{_ROUNDED.divide(value.numerator, value.denominator)}... ({len(text):,} characters)"


def _check_in_words(check: Check, exact: bool) -> str:
    if not check.holds:
        failed = [violation.condition for violation in check.violations if not violation.holds]
        return f"fails on {' and '.join(failed)}"
    if exact:
        return "holds exactly on the original model, in rational arithmetic"
    worst = max((violation.amount for violation in check.violations), default=0.0)
    return f"holds on the original model, worst violation {worst:.2g}"


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.1 else f"{seconds:,.2f} s"


def _strategy_names(result: Result) -> str:
    lists = [kind.each(result.strategies[key]) for key, kind in KINDS.items()]
    return ", ".join(" + ".join(table["name"] for table in tables) for tables in lists)
