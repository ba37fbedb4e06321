"""A result in a few labelled lines, which the summary, the workbook and the page all begin with."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import ROUND_DOWN, Context
from fractions import Fraction
from typing import Any

from pivotry.model.check import Check
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.report.display import count, rounded
from pivotry.strategy.kinds import KINDS

# A longer fraction belongs in a JSON file, and is shown by its first digits.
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


def facts_of(result: Result, title: str) -> dict[str, str]:
    """`title` names the model, and may be empty."""
    model = result.model
    facts = {"Model": f"{title}: {size_of(model)}" if title else size_of(model)}
    facts["Status"] = status_of(result)
    if result.objective is not None:
        sense = "maximum" if model.maximize else "minimum"
        facts["Objective"] = f"{result.objective + 0.0:.12g} ({sense})"
    if result.exact is not None and result.exact.objective is not None:
        facts["Exactly"] = abridged(result.exact.objective)
    if result.check is not None:
        facts["Check"] = _check_in_words(result.check, result.exact is not None)
    if course := _course_of_starts(result):
        facts["Start"] = course
    facts["Work"] = f"{count(result.iterations, 'iteration')} in {duration(result.seconds)}"
    return facts


def size_of(model: Model) -> str:
    sizes = (*model.shape, len(model.columns.value))
    return ", ".join(map(count, sizes, ("row", "column", "nonzero")))


def status_of(result: Result) -> str:
    text = str(result.status)
    if result.status in _MEANINGS:
        text += f": {_MEANINGS[result.status]}"
    if result.doubtful:
        text += " (doubtful: it could not be made sure, and --exact would settle it)"
    if relaxed := result.model.integer_count:
        text += f" (LP relaxation: {count(relaxed, 'integer column')} relaxed)"
    return text


def strategies_of(result: Result) -> dict[str, str]:
    """The names under each kind's noun. A stored result lacks the kinds that came after it."""
    names = {}
    for key, kind in KINDS.items():
        if key in result.strategies:
            chosen = [table["name"] for table in kind.each(result.strategies[key])]
            if key == "start":
                called = result.stats.get("start_calls", chosen)
                chosen = [name if name in called else f"{name} (not used)" for name in chosen]
            names[kind.noun] = " + ".join(chosen) or "none"
    return names


def figures_of(result: Result) -> dict[str, list[str]]:
    """What each strategy has reported of itself, as phrases such as `resets 3`.

    A start reports its work so that studies can count it. Alone, that tells a reader nothing.
    """
    reported: Mapping[str, Mapping[str, Any]] = result.stats.get("figures", {})
    return {
        name: [f"{key.replace('_', ' ')} {_figure(value)}" for key, value in figures.items()]
        for name, figures in reported.items()
        if figures.keys() - ({"work"} if name in result.stats.get("start_calls", ()) else set())
    }


def abridged(value: Fraction) -> str:
    from pivotry.formats.exact import fraction_text

    text = fraction_text(value)
    if len(text) <= LONGEST_FRACTION:
        return text
    return f"{_ROUNDED.divide(value.numerator, value.denominator)}... ({len(text):,} characters)"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.1 else f"{seconds:,.2f} s"


def _course_of_starts(result: Result) -> str:
    """Which start acted, where that is more than the first one's basis."""
    used, dropped, called = (
        [name for name, times in result.stats.get(key, {}).items() if times]
        for key in ("start_used", "start_fallbacks", "start_calls")
    )
    pushes = result.stats.get("crossover", {})
    if not used or not (dropped or pushes or len(called) > 1):
        return ""
    text = " and ".join(used)
    if dropped:
        return f"{text}, as {' and '.join(dropped)} found nothing of use"
    if len(called) > 1:
        text += f", which took over from {called[0]}"
    if pushes:
        number = pushes["dual_pushes"] + pushes["primal_pushes"]
        text += f", and crossover in {number:,} push{'' if number == 1 else 'es'}"
    return text


def _figure(value: object) -> str:
    if isinstance(value, float):
        return rounded(value, 3)
    return "none" if value is None else str(value)


def _check_in_words(check: Check, exact: bool) -> str:
    if not check.holds:
        failed = [violation.condition for violation in check.violations if not violation.holds]
        return f"fails on {' and '.join(failed)}"
    if exact:
        return "holds exactly on the original model, in rational arithmetic"
    worst = max((violation.amount for violation in check.violations), default=0.0)
    return f"holds on the original model, worst violation {worst:.2g}"
