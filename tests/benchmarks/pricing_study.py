"""Rewrite the table and the plot of the pricing rules in docs/studies.md, which has the command.

python tests/benchmarks/pricing_study.py FOLDER
"""

import sys
from pathlib import Path

from paper import markdown

from pivotry import study
from pivotry.study.reports import figures, sections
from pivotry.study.reports.document import Table
from pivotry.study.running import folder
from pivotry.study.statistics import Comparison

PAGE = Path(__file__).parents[2] / "docs" / "studies.md"
IMAGE = "studies/pricing.svg"
START, END = "<!-- tests/benchmarks/pricing_study.py writes from here -->\n", "<!-- to here. -->"


def regenerate(source, page=PAGE):
    results = study.load(source)
    plan = folder.read_plan(results.folder)
    if plan["kind"] != "run" or len(results.rows) < len(plan["runs"]):
        raise study.StudyError(f"{source} does not hold a finished `study run`")
    comparison = Comparison(plan["experiments"][0], results.rows)
    if comparison.by != "work":
        raise study.StudyError(f"{source} is not ranked with --by work")
    # Without the times, the page is the same on every machine.
    full = sections.ratio_table(comparison)
    table = Table(full.caption, full.header[:4], [row[:4] for row in full.rows])
    (page.parent / IMAGE).parent.mkdir(exist_ok=True)
    (page.parent / IMAGE).write_text(figures.profile_figure(comparison).draw(), encoding="utf-8")
    parts = [table.caption, markdown(table), f"![Profiles of work and iterations]({IMAGE})"]
    opening, start, rest = page.read_text(encoding="utf-8").partition(START)
    assert start, f"{page} has lost its marker"
    text = opening + start + "\n" + "\n\n".join(parts) + "\n\n" + rest[rest.index(END) :]
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        regenerate(sys.argv[1])
    except study.StudyError as error:
        sys.exit(f"error: {error}")
