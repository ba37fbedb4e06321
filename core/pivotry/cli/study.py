"""`pivotry study`."""

from __future__ import annotations

import os
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import click

from pivotry import study
from pivotry.cli.paths import PATH
from pivotry.cli.settings import config_flags
from pivotry.cli.terminal import columns, is_terminal, note, say
from pivotry.report.display import count, printable
from pivotry.study.reports.document import Table, wrapped
from pivotry.study.rows import RANKINGS
from pivotry.study.running import folder as disk
from pivotry.study.running.session import BUDGET, SEEDS, TIME_LIMIT, Progress

_MODELS = click.argument("models", metavar="MODEL...", nargs=-1, required=True, type=PATH)
_FLAGS = [
    click.option("--out", metavar="DIR", required=True, type=PATH, help="Where the results go."),
    click.option("--seeds", metavar="N", default=SEEDS, help=f"Repeats of each run: {SEEDS}."),
    click.option("--jobs", metavar="N", default=1, help="Run in N local processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
]
_VARY = partial(click.option, "--vary", metavar="KIND[=NAME,NAME...]", multiple=True)
_BY = click.option(
    "--by",
    type=click.Choice(list(RANKINGS)),
    default="time",
    help="What to rank by: time by default. Work and iterations are fair to plain Python.",
)
_LINE = 80
# The names in a table keep this much room, however wide its numbers are.
_NAME = 16


def _study_flags(function: Callable[..., None]) -> Callable[..., None]:
    for flag in reversed(_FLAGS):
        function = flag(function)
    return function


@click.group("study")
def command() -> None:
    """Compare strategies, and write a report.

    Each study saves its runs as they end, so the same command resumes it.
    """


@command.command()
@click.argument("folder", type=PATH)
@_study_flags
@click.option("--time-limit", metavar="SECONDS", default=TIME_LIMIT, help="Of each solve.")
def paper(**arguments: Any) -> None:
    """Repeat the paper's five experiments on the Netlib problems in FOLDER."""
    _conduct(study.paper, arguments)


@command.command()
@_MODELS
@_VARY(
    required=True,
    help="What to compare: updater, scaler=max,none, refactor=A+B,C, fixed-count.limit=50,100 "
    "or method=dual,primal. Repeat it to cross several.",
)
@click.option("--separately", is_flag=True, help="Change one thing at a time; do not cross.")
@click.option("--replay", is_flag=True, help="Feed one solve's basis changes to every variant.")
@_BY
@_study_flags
@config_flags
def run(config_file: object, **arguments: Any) -> None:
    """Compare strategies and their options on some models.

    A MODEL is a file, or a folder of them. The other flags set what is not varied.
    """
    _conduct(study.run, arguments)


@command.command()
@_MODELS
@click.option("--budget", metavar="SECONDS", default=BUDGET, help=f"Time to spend: {BUDGET:g}.")
@_VARY(help="Search only this, as for `study run`.")
@_BY
@_study_flags
@config_flags
def tune(config_file: object, **arguments: Any) -> None:
    """Find the best config for some models, and write it as DIR/pivotry.toml.

    The search starts from the config in use, and judges its winner against that.
    """
    _conduct(study.tune, arguments)


def _conduct(function: Callable[..., study.Study], arguments: dict[str, Any]) -> None:
    try:
        with _progress_bar("s" if function is study.tune else "runs") as progress:
            results = function(**arguments, progress=progress)
    except KeyboardInterrupt:
        note("The runs that ended are saved. The same command resumes the study.")
        raise
    plan, document = results._plan, results._document
    if plan["reused"]:
        note(f"Resumed with {count(plan['reused'], 'saved run')}.")
    if plan["unused"]:
        note(f"Left out {count(plan['unused'], 'saved run')} of other models, configs or code.")
    for k, sentence in enumerate(document.conclusion):
        _say_wrapped(sentence, bold=k == 0)
    for table in document.brief:
        say()
        _say_wrapped(table.caption)
        for line in _fitted(table):
            say(line)
    say()
    written = [disk.REPORT, disk.TABLE, *[disk.TUNED] * (function is study.tune)]
    for name in written:
        say(f"Wrote {os.path.join(arguments['out'], name)}")


def _say_wrapped(text: str, bold: bool = False) -> None:
    for line in textwrap.wrap(printable(text), _LINE, break_on_hyphens=False):
        say(line, bold=bold)


def _fitted(table: Table) -> list[str]:
    """Its lines. The first column takes the room that the others leave, and wraps within it."""
    rows = [[printable(str(cell)) for cell in row] for row in (table.header, *table.rows)]
    taken = max(map(len, columns([["", *row[1:]] for row in rows], range(len(table.header)))))
    room = max(_LINE - taken, _NAME)
    cells = []
    for name, *rest in rows:
        first, *more = [name] if len(name) <= room else wrapped(name, room - 2)
        cells += [[first, *rest], *([f"  {line}", *[""] * len(rest)] for line in more)]
    return columns(cells, [k for k in range(len(table.header)) if k not in table.words])


@contextmanager
def _progress_bar(unit: str) -> Iterator[Progress | None]:
    if not is_terminal(sys.stderr):
        yield None
        return
    from rich import progress
    from rich.console import Console

    parts = progress.BarColumn(), progress.MofNCompleteColumn(), unit, progress.TimeElapsedColumn()
    console = Console(stderr=True)
    with progress.Progress(*parts, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
