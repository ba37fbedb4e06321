"""A study on disk.

`journal.jsonl` gains a line as each run ends, and never loses one. `study.json` says which of
those runs make up the study. `runs.csv` and `report.html` are made from the two.
"""

from __future__ import annotations

import csv
import io
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pivotry.formats.output import write_text
from pivotry.study.errors import StudyError
from pivotry.study.rows import WRONG, Row

FORMAT = 1
PLAN, JOURNAL, TABLE, REPORT = "study.json", "journal.jsonl", "runs.csv", "report.html"
TUNED = "pivotry.toml"

COLUMNS = (
    *("format", "experiment", "mode", "model", "variant", "seed", "status", "ok", "message"),
    *("objective", "iterations", "seconds", "seconds_per_iteration", "wall_seconds"),
    *("work", "factor_work", "solve_work", "pivot_row_work", "factorizations", "updates"),
    *("mean_factor_nonzeros", "mean_growth_percent"),
    *("residual_scaled", "residual_original", "solve_error", "recording"),
    *("rows", "columns", "config", "versions", "model_digest", "code_digest", "key"),
    *("host", "worker"),
    *("title", "pricing_work", "ratio_test_work", "own_work", "mean_iteration_nonzeros", "actions"),
)

# Two checked optima of one model may differ by this, relative to 1 or to their size.
AGREEMENT = 1e-6
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other studies out of it meanwhile."""
    import filelock

    lock = filelock.FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / PLAN).exists():
            read_plan(folder)
        elif others := [name for name in (JOURNAL, TABLE, REPORT) if (folder / name).exists()]:
            raise StudyError(f"{folder / others[0]} is not a study's: choose another folder")
        lock.acquire()
    except filelock.Timeout:
        raise StudyError(f"another study is running in {folder}") from None
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise StudyError(f"cannot keep a study in {folder}: {reason}") from None
    try:
        yield
    finally:
        lock.release()


def read_plan(folder: Path) -> dict[str, Any]:
    try:
        plan = json.loads((folder / PLAN).read_bytes())
    except OSError as error:
        raise StudyError(f"cannot read {folder / PLAN}: {error.strerror}") from None
    except ValueError:
        plan = None
    if isinstance(plan, dict) and plan.get("format", FORMAT) != FORMAT:
        raise StudyError(
            f"{folder} holds a study of format {plan['format']!r}, "
            f"but this version of Pivotry reads format {FORMAT}"
        )
    if not isinstance(plan, dict) or not {"format", "kind", "experiments", "runs"} <= plan.keys():
        raise StudyError(f"{folder / PLAN} is damaged, or is not a study's")
    return plan


def write_plan(folder: Path, plan: dict[str, Any]) -> None:
    write_text(folder / PLAN, [json.dumps({"format": FORMAT, **plan}), "\n"])


def read_journal(folder: Path) -> dict[str, Row]:
    """The saved runs by key, the latest of each. A line that a kill cut short is no run."""
    rows = {}
    with suppress(FileNotFoundError), (folder / JOURNAL).open("rb") as file:
        for line in file:
            with suppress(ValueError):
                row = json.loads(line)
                if isinstance(row, dict) and {"key", "status", "ok"} <= row.keys():
                    rows[row["key"]] = row
    return rows


def append(folder: Path, row: Row) -> None:
    try:
        with (folder / JOURNAL).open("a+b") as file:
            if file.tell():
                file.seek(-1, os.SEEK_END)
                file.write(b"" if file.read(1) == b"\n" else b"\n")
            file.write(json.dumps(row, separators=(",", ":")).encode() + b"\n")
    except OSError as error:
        raise StudyError(f"cannot write {folder / JOURNAL}: {error.strerror}") from None


def planned_rows(plan: Mapping[str, Any], journal: dict[str, Row]) -> list[Row]:
    """The plan's runs that have ended, in its order, with every column."""
    rows = []
    titles = {one["name"]: one.get("titles", {}) for one in plan.get("experiments", ())}
    for key, label in plan["runs"].items():
        if key in journal:
            row: Row = dict.fromkeys(COLUMNS)
            row |= journal[key] | {"format": FORMAT, "variant": label}
            row["title"] = titles.get(row["experiment"], {}).get(label, label)
            row["message"] = row["message"] or ""
            if row["seconds"] is not None:
                row["seconds_per_iteration"] = row["seconds"] / max(row["iterations"], 1)
            rows.append(row)
    _cross_check(rows)
    return rows


def write_table(folder: Path, rows: Sequence[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(row[column]) for column in COLUMNS] for row in rows)
    write_text(folder / TABLE, [text.getvalue()])


def _cell(value: object) -> object:
    if isinstance(value, dict | bool):
        return json.dumps(value)
    if isinstance(value, str) and value.startswith(_FORMULA):
        return "'" + value
    return value


def _cross_check(rows: list[Row]) -> None:
    """Fail the solves whose answer is not that of most solves of their model."""
    models: dict[str, list[Row]] = {}
    for row in rows:
        if row["ok"] and row["mode"] == "solve":
            models.setdefault(row["model"], []).append(row)
    for solves in models.values():
        ranked = sorted(solves, key=lambda row: (row["status"], row["objective"] or 0.0))
        status, objective = (ranked[len(ranked) // 2][key] for key in ("status", "objective"))
        for row in solves:
            close = math.isclose(
                row["objective"] or 0.0, objective or 0.0, rel_tol=AGREEMENT, abs_tol=AGREEMENT
            )
            if row["status"] != status or not close:
                usual = status if objective is None else f"the objective {objective:.10g}"
                message = f"says {row['status']}, but other runs find {usual}"
                row.update(status=WRONG, ok=False, message=message)
