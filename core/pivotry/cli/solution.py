"""The solution in the summary: its values and shadow prices, or a whole sensitivity report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal

import numpy as np

from pivotry.cli.layout import Column, fit, fit_closely
from pivotry.cli.terminal import say, say_all
from pivotry.model.result import Result
from pivotry.report.display import count, printable
from pivotry.report.facts import abridged
from pivotry.report.findings import Findings
from pivotry.report.tables import HEADINGS, ResultTable, tables

Show = Literal["nonzero", "binding", "all", "none"]
Fractions = Mapping[str, Sequence[Fraction]]

# Unless it is asked for more, the summary lists this many columns and this many rows.
MOST_LINES = 20

_BRIEF = ("value", "activity", "dual")
_FULL = ("value", "activity", "lower", "upper", "slack", "reduced_cost", "dual")
_RANGES = ("cost", "cost_lower", "cost_upper", "rhs", "rhs_lower", "rhs_upper")
_PRICES = ("reduced_cost", "dual")
_SHORT_HEADINGS = {"cost_lower": "From", "cost_upper": "To", "rhs_lower": "From", "rhs_upper": "To"}
_RANGE_NOTES = {
    "column": "The solution stays optimal while any one cost stays between From and To.",
    "row": "A shadow price holds while its row's nearer bound stays between From and To.",
}


def print_solution(findings: Findings, show: Show | None) -> None:
    """With no `show`, a sensitivity report lists all, and otherwise the foremost lines do."""
    ranged = findings.ranging is not None
    show = show or ("all" if ranged else None)
    fractions = {} if ranged else _fractions(findings.result)
    # Fractions leave no room for the bounds.
    keys = _BRIEF if show is None else (*_BRIEF, "slack") if fractions else _FULL
    for table in tables(findings.result, findings.ranging):
        if show == "none" or (show, table.kind) == ("binding", "column") or not table.names:
            continue
        if show == "all":
            places = np.arange(len(table.names))
        else:
            places = table.notable if show else table.foremost(MOST_LINES)
        say()
        if not len(places):
            say("No row binds." if table.kind == "row" else "Every column is zero.")
        elif ranged:
            _print_sensitivity(table.tidied(), places.tolist())
        else:
            _print_values(table.tidied(), places.tolist(), keys, fractions)


def _fractions(result: Result) -> Fractions:
    if result.exact is None or not result.strategies.get("exact"):
        return {}
    vectors = {"value": result.exact.x, "dual": result.exact.duals}
    return {key: vector for key, vector in vectors.items() if vector is not None}


def _print_values(
    table: ResultTable, places: list[int], keys: Sequence[str], fractions: Fractions
) -> None:
    names, numbers = _names(table, places), _numbers(table, places, keys)
    for key in numbers.keys() & fractions.keys():
        numbers[key] = Column(HEADINGS[key], [abridged(fractions[key][k]) for k in places])
    if list(numbers) == ["value"] and len(table.notable) == len(places) < len(table.names):
        heading, values, _ = numbers["value"]
        values = [*values, "0"] if isinstance(values, list) else np.append(values, 0.0)
        _print(fit([*names, "(all others)"], [Column(heading, values)]))
    else:
        _print(fit(names, list(numbers.values())))
        _say_what_is_left_out(table, len(places))


def _print_sensitivity(table: ResultTable, places: list[int]) -> None:
    """One table if it fits, and otherwise the ranges go into a second."""
    names = _names(table, places)
    marked = [k for k, at in enumerate(places, 1) if table.grades and table.grades[at] != "sure"]
    for k in marked:
        names[k] += " ?"
    values, ranges = (_numbers(table, places, keys) for keys in (_FULL, _RANGES))
    # Beside its row's bounds, the right side need not be repeated.
    both = [column for key, column in (values | ranges).items() if key != "rhs"]
    if lines := fit_closely(names, both):
        _print(lines)
    else:
        _print(fit(names, list(values.values())))
        say()
        _print(fit(names, list(ranges.values())))
    _say_what_is_left_out(table, len(places))
    say(_RANGE_NOTES[table.kind])
    if marked:
        say("A ? marks a range that is doubtful.")


def _names(table: ResultTable, places: list[int]) -> list[str]:
    only_binding = table.kind == "row" and len(places) < len(table.names)
    heading = "Binding row" if only_binding else table.kind.capitalize()
    return [heading, *(printable(table.names[place]) for place in places)]


def _numbers(table: ResultTable, places: list[int], keys: Sequence[str]) -> dict[str, Column]:
    return {
        key: Column(_SHORT_HEADINGS.get(key, HEADINGS[key]), vector[places], key in _PRICES)
        for key, vector in table.fields.items()
        if key in keys
    }


def _print(lines: list[str]) -> None:
    say(lines[0], bold=True)
    say_all(lines[1:])


def _say_what_is_left_out(table: ResultTable, listed: int) -> None:
    if listed < len(table.notable):
        what, more = ("prices", "binding") if table.kind == "row" else ("values", "nonzero")
        among = f"{len(table.notable):,} {more} {table.kind}s"
        say(f"The {listed} largest {what} of {among}. --show {more} lists all.")
    elif listed < len(table.names) and table.kind == "column":
        say(f"Not listed: {count(len(table.names) - listed, 'column')} at zero.")
