"""A result as a notebook displays it."""

from html import escape

import numpy as np

from pivotry.model.result import Result
from pivotry.report.display import all_rounded, count, printable
from pivotry.report.tables import HEADINGS, ResultTable, tables

MOST_LINES = 20
# These classes keep a notebook from reading the dollar signs in names as mathematics.
_PLAIN_TEXT = "tex2jax_ignore mathjax_ignore"


def notebook_html(result: Result) -> str:
    verdict = f"{result.status}{' (doubtful)' * result.doubtful}"
    objective = "" if result.objective is None else f", objective {result.objective + 0.0:.12g}"
    parts = [f"<p><b>{verdict}</b>{objective}, {count(result.iterations, 'iteration')}</p>"]
    parts += [f"<p>Warning: {_text(warning)}</p>" for warning in result.warnings]
    parts += [_table(table.tidied()) for table in tables(result) if table.trait and table.names]
    return f'<div class="{_PLAIN_TEXT}">{"".join(parts)}</div>'


def _table(table: ResultTable) -> str:
    total, notable = len(table.names), len(table.notable)
    places = np.arange(total) if total <= MOST_LINES else table.foremost(MOST_LINES)
    cells = [all_rounded(vector[places]) for vector in table.fields.values()]
    headings = [table.kind.capitalize(), *(HEADINGS[key] for key in table.fields)]
    lines = [
        f"<tr><th>{_text(table.names[place])}</th><td>{'</td><td>'.join(numbers)}</td></tr>"
        for place, *numbers in zip(places.tolist(), *cells, strict=True)
    ]
    note = ""
    if len(places) < total:
        largest = f"the {len(places)} largest of " if len(places) < notable else ""
        note = (
            f"<p>Of {count(total, table.kind)}, these are {largest}the {notable:,} that are "
            f"{table.trait}. <code>to_pandas()</code> gives all.</p>"
        )
    head = f"<thead><tr><th>{'</th><th>'.join(headings)}</th></tr></thead>"
    return f"<table>{head}<tbody>{''.join(lines)}</tbody></table>{note}"


def _text(name: str) -> str:
    return escape(printable(name))
