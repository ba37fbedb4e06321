"""Writing a result in the format that a file's name gives. Each writer is imported when needed."""

from __future__ import annotations

import os
from collections.abc import Iterable

from pivotry.analysis.explanation import Conflict, Runaway
from pivotry.analysis.ranging import Ranging
from pivotry.driver.run import Progress
from pivotry.errors import FormatError, ModelError, require_type
from pivotry.formats.faults import FilePath
from pivotry.formats.output import is_stream, suffixes
from pivotry.model.result import Result
from pivotry.report.findings import Findings
from pivotry.report.tables import require_ranges


def write_result(
    result: Result,
    path: FilePath,
    *,
    ranging: Ranging | None = None,
    explanation: Conflict | Runaway | None = None,
    progress: Iterable[Progress] = (),
) -> None:
    """Write a result as .json, .csv, .xlsx or .html, as `pivotry solve --output` does.

    `ranging` and `explanation` are what `pivotry.ranging` and `pivotry.explain` returned for it.
    `progress` holds what the solve's `progress` function was given, for the plots in the page.
    """
    require_type(result, Result)
    if ranging is not None:
        require_ranges(ranging, result.model)
    if not isinstance(explanation, Conflict | Runaway | None):
        raise ModelError(f"explanation must be what pivotry.explain returns, not {explanation!r}")
    steps = tuple(progress)
    for step in steps:
        require_type(step, Progress)
    write_findings(Findings(result, result.model.name, ranging, explanation, steps), path)


def format_of(path: FilePath) -> str:
    """The suffix that picks the writer. A stream with none of them gets JSON."""
    suffix = suffixes(path)[0]
    if suffix in (".json", ".csv", ".xlsx", ".html"):
        return suffix
    if is_stream(path):
        return ".json"
    raise FormatError(
        f"cannot write {os.fspath(path)}: its name must end in .html, .xlsx, .json or .csv"
    )


def write_findings(findings: Findings, path: FilePath) -> None:
    match format_of(path):
        case ".json":
            from pivotry.formats.result import write_json

            write_json(findings.result, path, findings.extra_json())
        case ".csv":
            from pivotry.report.result_csv import write_csv

            write_csv(findings.result, path, findings.ranging)
        case ".xlsx":
            from pivotry.report.workbook import write_workbook

            write_workbook(findings, path)
        case ".html":
            from pivotry.report.page import write_page

            write_page(findings, path)
