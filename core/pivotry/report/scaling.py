"""The sizes of a model's numbers, and which rows and columns are to blame for extreme ones.

One column in the wrong unit puts an extreme entry into each of its rows, so the spread within a
line does not say which line to mend. The logarithms of the entries are therefore fitted by one
term for each row plus one for each column, with medians, as in Tukey's median polish. A large term
is a line in the wrong unit. A large residual is an entry that no change of units will mend.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pivotry.model.arrays import Floats, Ints
from pivotry.model.model import Model
from pivotry.report.display import rounded

# Two entries this many powers of ten either side of 1 differ by more than the tolerances resolve.
EXTREME = 4.0
# A bound or a cost of this many powers of ten leaves a double too few digits for the tolerances.
HUGE = 9.0
# The fit changes little after this many passes over the rows and the columns.
PASSES = 2
# Wider than the span of any logarithm less a term, so that one sort keeps the lines apart.
_LINE_SPAN = 8192.0


class Advice(NamedTuple):
    decades: float
    """How many powers of ten are at stake, by which the advice is ranked."""
    kind: str
    name: str
    text: str


class Faults(NamedTuple):
    """All faults of one sort. They are put in words only if they are shown."""

    decades: Floats
    """For each line or entry, or zero if it is sound."""
    describe: Callable[[int], tuple[str, str, str]]


def magnitudes(model: Model) -> dict[str, Floats]:
    """The finite nonzero magnitudes in each part of the model."""
    parts = {
        "Matrix": model.columns.value,
        "Costs": model.costs,
        "Row bounds": _bounds(model.row_lower, model.row_upper),
        "Column bounds": _bounds(model.column_lower, model.column_upper),
    }
    return {key: np.abs(part[np.isfinite(part) & (part != 0)]) for key, part in parts.items()}


def advise(model: Model, most: int) -> tuple[list[Advice], int]:
    """At most so many pieces of advice, the weightiest first, and how many there are in all."""
    sorts = [*_on_matrix(model), *_on_vectors(model)]
    advice = []
    for decades, describe in sorts:
        places = np.flatnonzero(decades)
        for k in places[np.argsort(-decades[places], kind="stable")[:most]].tolist():
            advice.append(Advice(float(decades[k]), *describe(k)))
    advice.sort(key=lambda one: -one.decades)
    return advice[:most], sum(int(np.count_nonzero(decades)) for decades, _ in sorts)


def _bounds(lower: Floats, upper: Floats) -> Floats:
    return np.concatenate((lower, upper[upper != lower]))


def _on_matrix(model: Model) -> Iterator[Faults]:
    matrix = model.columns
    rows, columns, logs = matrix.index, matrix.entry_columns(), np.log10(np.abs(matrix.value))
    extreme = np.abs(logs) >= EXTREME
    if not extreme.any():
        return
    by_row, by_column = np.zeros(model.shape[0]), np.zeros(model.shape[1])
    # A count, or a yes or no even if it is relaxed, has no other unit to take.
    unitless = model.integer | ((model.column_lower == 0) & (model.column_upper == 1))
    for _ in range(PASSES):
        by_row = _medians(logs - by_column[columns], rows, len(by_row))
        by_column = np.where(unitless, 0.0, _medians(logs - by_row[rows], columns, len(by_column)))

    def row(i: int) -> tuple[str, str, str]:
        size, verb, _, factor = _change(by_row[i])
        text = f"Its entries are too {size}. {verb} them and the row's bounds by {factor}."
        return "row", model.row_name(i), text

    def column(j: int) -> tuple[str, str, str]:
        size, verb, reverse, factor = _change(by_column[j])
        text = (
            f"Its entries are too {size}. Change its unit: {verb.lower()} the entries and the "
            f"cost by {factor}, and {reverse.lower()} its bounds by the same."
        )
        return "column", model.column_name(j), text

    def entry(k: int) -> tuple[str, str, str]:
        question = "Could it be smaller, if it is a big M?" if logs[k] > 0 else "Should it be zero?"
        text = (
            f"The entry {rounded(matrix.value[k])} of column {model.column_name(columns[k])} is "
            f"out of line with the rest of the row. {question}"
        )
        return "row", model.row_name(rows[k]), text

    for terms, lines, describe in ((by_row, rows, row), (by_column, columns, column)):
        has_extreme = np.bincount(lines, extreme & (logs * terms[lines] > 0), len(terms)) > 0
        yield Faults(_from(EXTREME, np.rint(terms)) * has_extreme, describe)
    residuals = logs - by_row[rows] - by_column[columns]
    yield Faults(_from(EXTREME, residuals) * extreme * (logs * residuals > 0), entry)


def _on_vectors(model: Model) -> Iterator[Faults]:
    def huge(kind: str, noun: str, values: Floats, remedy: str) -> Faults:
        def describe(k: int) -> tuple[str, str, str]:
            name = model.row_name(k) if kind == "row" else model.column_name(k)
            return kind, name, f"Its {noun} of {rounded(values[k])} is very large. {remedy}"

        sizes = np.where(np.isfinite(values), np.abs(values), 0.0)
        return Faults(_from(HUGE, np.log10(np.maximum(sizes, 1.0))), describe)

    yield huge("column", "cost", model.costs, "If it is a penalty, try a smaller one.")
    remedy = "If it stands for no limit, leave it out. Otherwise choose a larger unit."
    for kind, lower, upper in (
        ("row", model.row_lower, model.row_upper),
        ("column", model.column_lower, model.column_upper),
    ):
        yield huge(kind, "lower bound", np.where(lower == upper, 0.0, lower), remedy)
        yield huge(kind, "upper bound", upper, remedy)


def _medians(values: Floats, lines: Ints, size: int) -> Floats:
    """Each line's median. Of the two middle values' interval, it is the point nearest to zero."""
    lengths = np.bincount(lines, minlength=size)
    starts, filled = lengths.cumsum() - lengths, np.flatnonzero(lengths)
    ordered = np.sort(lines * _LINE_SPAN + values)
    low, high = (
        ordered[starts[filled] + middle] - filled * _LINE_SPAN
        for middle in ((lengths[filled] - 1) // 2, lengths[filled] // 2)
    )
    medians = np.zeros(size)
    medians[filled] = np.clip(0.0, low, high)
    return medians


def _from(threshold: float, decades: Floats) -> Floats:
    return np.where(np.abs(decades) >= threshold, np.abs(decades), 0.0)


def _change(term: float) -> tuple[str, str, str, str]:
    """What is wrong with a line, what to do to its entries, the reverse of that, and by what."""
    factor = f"1e{abs(round(term))}"
    if term > 0:
        return "large", "Divide", "Multiply", factor
    return "small", "Multiply", "Divide", factor
