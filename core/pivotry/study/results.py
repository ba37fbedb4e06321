"""A study's results, as read from its folder."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from pivotry.formats.output import write_text
from pivotry.study.errors import StudyError, require_extra
from pivotry.study.replication import report as replication
from pivotry.study.reports import crossing
from pivotry.study.reports.document import Document, to_html
from pivotry.study.rows import Row
from pivotry.study.running import folder as disk
from pivotry.study.tuning import report as tuning

_REPORTS = {"run": crossing.report, "paper": replication.report, "tune": tuning.report}


class Study:
    """`rows` has a dict for each run, with the columns of `runs.csv`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._plan: Mapping[str, Any] = disk.read_plan(folder)
        if self._plan["kind"] not in _REPORTS:
            raise StudyError(f"{folder} holds an unknown kind of study: {self._plan['kind']!r}")
        self.rows: list[Row] = disk.planned_rows(self._plan, disk.read_journal(folder))

    @property
    def conclusion(self) -> str:
        """The opening of the report, one statement on each line."""
        return "\n".join(self._document.conclusion)

    def write_report(self) -> Path:
        """Write `report.html` afresh, and return its path."""
        require_extra()
        write_text(self.folder / disk.REPORT, [to_html(self._document)])
        return self.folder / disk.REPORT

    @cached_property
    def _document(self) -> Document:
        return _REPORTS[self._plan["kind"]](self._plan, self.rows)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_document"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The report is made anew from the rows, though older pickles hold one."""
        vars(self).update(state)
        vars(self).pop("_document", None)

    def __repr__(self) -> str:
        return f"<Study in {self.folder}: {len(self.rows)} runs>"
