"""A result as an Excel workbook, in which every name is text and every number is a number."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import xlsxwriter

from pivotry.analysis.explanation import Conflict, Runaway
from pivotry.errors import FormatError
from pivotry.formats.faults import FilePath, quote
from pivotry.formats.output import write_bytes
from pivotry.report.facts import facts_of, figures_of, strategies_of
from pivotry.report.findings import Findings
from pivotry.report.tables import GRADE, HEADINGS, tables

# Excel's limits: the lines of a sheet below its heading, and the characters of a cell.
MOST_LINES = 1_048_575
LONGEST_TEXT = 32_767
# The widths of a sheet's columns, in characters.
NARROWEST, WIDEST = 14, 70


class Sheet(NamedTuple):
    title: str
    columns: dict[str, Sequence[str | float]]
    """The cells under each heading."""


def write_workbook(findings: Findings, path: FilePath) -> None:
    model = findings.result.model
    longest = max((*model.column_names, *model.row_names), key=len, default="")
    if len(longest) > LONGEST_TEXT:
        raise FormatError(
            f"cannot write {os.fspath(path)}: the name {quote(longest)} has more than the "
            f"{LONGEST_TEXT:,} characters that a cell holds. A .csv file has no such limit."
        )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for sheet in _sheets(findings):
            _add(book, sheet)
    write_bytes(path, [file.getvalue()])


def _sheets(findings: Findings) -> Iterator[Sheet]:
    yield _summary(findings)
    for table in tables(findings.result, findings.ranging):
        heading = table.kind.capitalize()
        numbers = {HEADINGS[key]: vector.tolist() for key, vector in table.fields.items()}
        grades = {GRADE: table.grades} if table.grades else {}
        yield Sheet(f"{heading}s", {heading: table.names, **numbers, **grades})
    found = findings.explanation
    if isinstance(found, Conflict):
        keys = ("name", "kind", "side", "bound", "constraint")
        cells = {key.capitalize(): [getattr(one, key) for one in found.members] for key in keys}
        yield Sheet("Explanation", {**cells})
    elif isinstance(found, Runaway):
        steps = found.directions
        yield Sheet("Explanation", {"Column": list(steps), "Step": list(steps.values())})


def _summary(findings: Findings) -> Sheet:
    result = findings.result
    facts: dict[str, str | float] = {**facts_of(result, findings.title)}
    if result.objective is not None:
        facts["Objective"] = result.objective
    lines = [*facts.items(), ("Sense", "maximize" if result.model.maximize else "minimize")]
    lines += [(noun.capitalize(), names) for noun, names in strategies_of(result).items()]
    lines += [(f"Figures of {name}", ", ".join(its)) for name, its in figures_of(result).items()]
    lines += [("Warning", warning) for warning in result.warnings]
    if findings.ranging is not None:
        lines += [("Warning", warning) for warning in findings.ranging.warnings]
    if (found := findings.explanation) is not None:
        lines += [("Explanation", sentence) for sentence in found.sentences()]
    lines.append(("Blank cells", "A blank bound, slack or end of a range has no limit."))
    labels, values = zip(*lines, strict=True)
    return Sheet("Summary", {"Item": labels, "Value": values})


def _add(book: Any, sheet: Sheet) -> None:
    """A table that is too long for one sheet goes on in `Columns 2` and so on."""
    columns = list(sheet.columns.values())
    lines = zip(*columns, strict=True)
    # The format "@" keeps a name such as 007 as text even after someone has edited its cell.
    text = book.add_format({"num_format": "@"})
    bold = book.add_format({"bold": True, "bottom": 1})
    for part, first in enumerate(range(0, len(columns[0]) or 1, MOST_LINES), 1):
        page = book.add_worksheet(sheet.title if part == 1 else f"{sheet.title} {part}")
        for j, (heading, cells) in enumerate(sheet.columns.items()):
            width = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
            page.set_column(j, j, min(max(width, len(heading), NARROWEST) + 3, WIDEST))
            page.write_string(0, j, heading, bold)
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, min(len(columns[0]) - first, MOST_LINES), len(columns) - 1)
        for i, line in enumerate(islice(lines, MOST_LINES), 1):
            for j, cell in enumerate(line):
                if isinstance(cell, str):
                    _write_text(page, i, j, cell, text)
                elif math.isfinite(cell):
                    page.write_number(i, j, cell)


def _write_text(page: Any, i: int, j: int, text: str, style: Any) -> None:
    text = text.encode(errors="backslashreplace").decode()
    if len(text) > LONGEST_TEXT:  # No name, but perhaps the terms of a long row.
        text = f"{text[: LONGEST_TEXT // 2]} ... {text[-100:]}"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup. In pieces it is escaped.
        page.write_rich_string(i, j, text[0], text[1], text[2:], style)
    else:
        page.write_string(i, j, text, style)
