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
from pivotry.cli.terminal import columns, count, is_terminal, note, say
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
_LINE = 100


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
@_study_flags
@config_flags
def tune(config_file: object, **arguments: Any) -> None:
    """Find the fastest config for some models, and write it as DIR/pivotry.toml."""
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
        for line in textwrap.wrap(sentence, _LINE, break_on_hyphens=False):
            say(line, bold=k == 0)
    for table in document.summary:
        # Only a time keeps its interval, so that the table fits a terminal.
        brief = [k for k, title in enumerate(table.header) if "Time" in table.header[:k]]
        cells = [
            [str(getattr(cell, "text", cell) if k in brief else cell) for k, cell in enumerate(row)]
            for row in table.rows
        ]
        say()
        say(table.caption)
        numbers = [k for k in range(len(table.header)) if k not in table.words]
        for line in columns([table.header, *cells], numbers):
            say(line)
    say()
    written = [disk.REPORT, disk.TABLE, *[disk.TUNED] * (function is study.tune)]
    say("Wrote " + ", ".join(os.path.join(arguments["out"], name) for name in written))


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
