"""A result as one HTML page that needs no other file and no network.

A table's cells travel as JSON, and `page.js` shows one screenful of them at a time, so the page
stays quick however large the model is. The first screenful is in the HTML too, for viewers that
run no scripts.
"""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from importlib import metadata, resources
from typing import Any

import attrs
import jinja2

from pivotry.analysis.explain import explain
from pivotry.analysis.explanation import Conflict, Runaway
from pivotry.analysis.ranging import ranging
from pivotry.driver.tally import logger
from pivotry.errors import ModelError, OutOfMemoryError
from pivotry.formats.faults import FilePath
from pivotry.formats.output import write_text
from pivotry.model.result import Status
from pivotry.report import plots, scaling
from pivotry.report.display import align_points, all_rounded, printable, rounded
from pivotry.report.facts import facts_of, figures_of, strategies_of
from pivotry.report.findings import Findings, time_left
from pivotry.report.tables import GRADE, HEADINGS, ResultTable, tables

LINES_PER_SCREEN = 50
MOST_ADVICE = 1000
# Ranging and explaining take about one pass over the matrix for each row. Up to this many rows
# times nonzeros that is a matter of a second, and the page has them without being asked.
CHEAP_ANALYSIS = 10**8
# The same after an exact solve, whose analysis is in rationals.
CHEAP_EXACT_ANALYSIS = 10**6

_ANSWER = {"value": 0, "activity": 0, "reduced_cost": 1, "dual": 1, "ray": 1, "slack": 2}


@attrs.frozen
class Listing:
    """A table that can be searched and sorted."""

    noun: str
    words: dict[str, Sequence[str]]
    """The columns of text, which come first, under their headings."""
    numbers: dict[str, Sequence[str]] = attrs.Factory(dict)
    notable: Sequence[int] = ()
    trait: str = ""

    def __len__(self) -> int:
        return len(next(iter(self.words.values())))

    def first_lines(self) -> list[tuple[str, ...]]:
        words = [cells[:LINES_PER_SCREEN] for cells in self.words.values()]
        numbers = [align_points(cells[:LINES_PER_SCREEN]) for cells in self.numbers.values()]
        return list(zip(*words, *numbers, strict=True))

    def data(self) -> dict[str, Any]:
        return {
            "words": [list(map(printable, cells)) for cells in self.words.values()],
            "numbers": list(self.numbers.values()),
            "notable": self.notable,
            "screen": LINES_PER_SCREEN,
        }


def write_page(findings: Findings, path: FilePath) -> None:
    findings, omission = _complete(findings)
    result, model = findings.result, findings.result.model
    script = resources.files("pivotry.report").joinpath("page.js").read_text(encoding="utf-8")
    advice, faults = scaling.advise(model, MOST_ADVICE)
    page = _environment().get_template("page.html.jinja")
    text = page.render(
        findings=findings,
        result=result,
        omission=omission,
        facts=facts_of(result, ""),
        strategies=strategies_of(result),
        figures=figures_of(result),
        tables=[_listing(table.tidied()) for table in tables(result, findings.ranging)],
        explanation=_explanation(findings.explanation),
        progress=list(plots.progress_plots(findings.progress, result.objective)),
        pattern=plots.pattern_plot(model.columns) if len(model.columns.value) else None,
        sizes=list(plots.size_plots(scaling.magnitudes(model))),
        advice=_advice(advice),
        faults=faults,
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=metadata.version("pivotry"),
    )
    write_text(path, [text])


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pivotry.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(printable=printable, rounded=rounded)
    environment.globals.update(WIDTH=plots.WIDTH, HEIGHT=plots.HEIGHT)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _complete(findings: Findings) -> tuple[Findings, str]:
    """Add the ranging or the explanation if it is cheap, or else say why the page lacks it."""
    result, model = findings.result, findings.result.model
    optimal = result.status == Status.OPTIMAL
    key, flag = ("ranging", "--ranging") if optimal else ("explanation", "--explain")
    if not result.status.is_verdict or getattr(findings, key) is not None:
        return findings, ""
    if key in findings.asked:
        return findings, f"The {key} did not finish."
    cheap = CHEAP_EXACT_ANALYSIS if result.strategies.get("exact") else CHEAP_ANALYSIS
    if model.shape[0] * len(model.columns.value) > cheap:
        return findings, f"For a model of this size, the {key} is added only on request: {flag}."
    logger.debug("adding the %s to the page", key)
    left = time_left(result)
    try:
        if optimal:
            return attrs.evolve(findings, ranging=ranging(result, time_limit=left)), ""
        return attrs.evolve(findings, explanation=explain(result, time_limit=left)), ""
    except (ModelError, OutOfMemoryError) as error:
        return findings, f"There is no {key}: {error}."


def _listing(table: ResultTable) -> Listing:
    # A phone shows only the first two or three, so the answer goes before the model's data.
    keys = sorted(table.fields, key=lambda key: _ANSWER.get(key, len(_ANSWER)))
    numbers = {HEADINGS[key]: all_rounded(table.fields[key]) for key in keys}
    names = {table.kind.capitalize(): table.names}
    if table.grades:
        names[GRADE] = table.grades
    return Listing(f"{table.kind}s", names, {**numbers}, table.notable.tolist(), table.trait)


def _explanation(found: Conflict | Runaway | None) -> Listing | None:
    if isinstance(found, Conflict):
        members = found.members
        words: dict[str, Sequence[str]] = {
            "Name": [member.name for member in members],
            "Kind": ["row" if member.kind == "row" else "bound" for member in members],
            "Constraint": [member.constraint for member in members],
        }
        return Listing("rows and bounds", words)
    if isinstance(found, Runaway):
        steps = [rounded(step) for step in found.directions.values()]
        return Listing("columns", {"Column": list(found.directions)}, {"Step": steps})
    return None


def _advice(advice: list[scaling.Advice]) -> Listing:
    where = [f"{one.kind} {one.name}" for one in advice]
    return Listing("suggestions", {"Where": where, "Advice": [one.text for one in advice]})
