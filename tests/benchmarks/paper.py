"""Rewrite the findings and the plots of docs/paper.md from the folder of a `study paper`.

pivotry study paper NETLIB --out FOLDER
python tests/benchmarks/paper.py FOLDER
"""

import platform
import re
import sys
from contextlib import suppress
from pathlib import Path

from pivotry import study
from pivotry.study.replication import report as replication
from pivotry.study.reports import figures
from pivotry.study.running import folder

PAGE = Path(__file__).parents[2] / "docs" / "paper.md"
START = "<!-- From here on, tests/benchmarks/paper.py writes the page. -->\n"


def markdown(table):
    rule = ["---" if k in table.words else "--:" for k in range(len(table.header))]
    lines = [table.header, rule, *([cell_text(cell) for cell in row] for row in table.rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def cell_text(cell):
    text = str(cell).replace("*", r"\*")
    is_verdict = getattr(cell, "tone", "") in ("good", "bad") and not cell.note
    return f"**{text}**" if is_verdict else text


def hardware(rows):
    """The processor is named only if the study ran on this machine."""
    if {row["host"] for row in rows} == {platform.node()}:
        with suppress(OSError):
            if name := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
                return f" ({name[1]})"
    return ""


def regenerate(source, page=PAGE):
    results = study.load(source)
    plan, rows = folder.read_plan(results.folder), results.rows
    if plan["kind"] != "paper" or len(rows) < len(plan["runs"]):
        raise study.StudyError(f"{source} does not hold a finished `study paper`")
    versions = ", ".join(f"{name} {number}" for name, number in rows[0]["versions"].items())
    seeds = len(plan["experiments"][0]["seeds"])
    headline, *rest = results.conclusion.splitlines()
    parts = ["## Findings", f"**{headline}**", *rest]
    parts.append(f"From {len(rows):,} runs with {seeds} seeds{hardware(rows)}, with {versions}.")
    (page.parent / "paper").mkdir(exist_ok=True)
    for findings in replication.findings(plan, rows):
        figure, image = findings.figure(), f"paper/table{findings.design.number}.svg"
        (page.parent / image).write_text(figure.draw(), encoding="utf-8")
        parts += [f"## {findings.title}", markdown(findings.claim_table())]
        if findings.design.is_swept:
            sweep = findings.sweep_table()
            parts += [sweep.caption, markdown(sweep)]
        parts.append(f"![{figure.caption}]({image})")
        for table in [] if findings.design.is_swept else findings.ratio_tables():
            parts += [table.caption, markdown(table)]
        if findings.design.kind == "updater":
            [figure] = figures.trace_figures(findings.modes["replay"], 1)
            (page.parent / "paper/fill.svg").write_text(figure.draw(), encoding="utf-8")
            parts += [f"The replay of {figure.caption}", "![Fill and error](paper/fill.svg)"]
    parts += ["## How a claim is judged", replication.RULE]
    opening, start, _ = page.read_text(encoding="utf-8").partition(START)
    assert start, f"{page} has lost its marker"
    page.write_text(opening + start + "\n" + "\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        regenerate(sys.argv[1])
    except study.StudyError as error:
        sys.exit(f"error: {error}")
