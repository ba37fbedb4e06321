"""`pivotry solve`."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import get_args

import attrs
import click

import pivotry
from pivotry.cli.analysis import analyze
from pivotry.cli.log import log_work, logged_progress, logger, verbose_log
from pivotry.cli.paths import PATH, check_distinct, check_not_printed_to, check_one_reads_input
from pivotry.cli.progress import live_progress
from pivotry.cli.settings import config_flags
from pivotry.cli.solution import Show
from pivotry.cli.summary import print_summary
from pivotry.cli.terminal import Exit, complain, print_json, warn
from pivotry.errors import FormatError, PivotryError
from pivotry.formats.faults import FilePath
from pivotry.formats.output import check_writable, is_standard_output
from pivotry.formats.result import result_to_json
from pivotry.model.result import Interrupted
from pivotry.report.facts import size_of
from pivotry.report.findings import Findings
from pivotry.report.history import History
from pivotry.report.write import format_of, write_findings


@click.command("solve")
@click.argument("model_file", metavar="MODEL", type=PATH)
@click.option(
    "--show",
    type=click.Choice(get_args(Show), case_sensitive=False),
    help="List all nonzero columns and binding rows, only those rows, everything, or nothing.",
)
@click.option("--ranging", is_flag=True, help="Give a sensitivity report, with ranges.")
@click.option("--explain", is_flag=True, help="Say why the model is infeasible or unbounded.")
@click.option(
    "-o",
    "--output",
    "outputs",
    metavar="FILE",
    type=PATH,
    multiple=True,
    help="Write the result to an .html, .xlsx, .csv or .json file. May be repeated.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("-v", "--verbose", is_flag=True, help="Log each step to standard error.")
@click.option("--read-basis", metavar="FILE", type=PATH, help="Start from this MPS basis.")
@click.option("--write-basis", metavar="FILE", type=PATH, help="Write the basis reached.")
@config_flags
def command(
    model_file: str,
    config: pivotry.Config,
    config_file: str | os.PathLike[str] | None,
    show: Show | None,
    ranging: bool,
    explain: bool,
    outputs: Sequence[str],
    as_json: bool,
    verbose: bool,
    read_basis: str | None,
    write_basis: str | None,
) -> None:
    """Solve a linear program.

    MODEL is an MPS or LP file, plain or compressed, or - for standard input.
    `pivotry plugins` lists the strategies and their options.
    """
    as_json = as_json or any(map(is_standard_output, outputs))
    outputs = [path for path in outputs if not is_standard_output(path)]
    if as_json and write_basis is not None and is_standard_output(write_basis):
        raise FormatError("the basis and the JSON cannot both go to standard output")
    inputs = {"the model": model_file, "the config": config_file}
    _check_paths(inputs, outputs, read_basis, write_basis)
    title = "standard input" if model_file == "-" else model_file
    asked = ("ranging",) * ranging + ("explanation",) * explain
    history = History() if ".html" in map(format_of, outputs) else None

    with verbose_log() if verbose else nullcontext():
        logger.debug("reading %s", title)
        model = pivotry.read(model_file)
        logger.debug("read %s", size_of(model))
        basis = None if read_basis is None else pivotry.read_basis(read_basis, model)
        solve = partial(history.solve if history else pivotry.solve, model, config, basis=basis)
        result = _solve(solve, verbose)
        warn(result.warnings)
        if show not in (None, "none") and result.status != pivotry.Status.OPTIMAL:
            warn([f"there is no solution to show: the status is {result.status}, not optimal"])
        steps = history.steps if history else ()
        findings, interrupted = analyze(Findings(result, title, progress=steps, asked=asked))
        failure = _save(findings, outputs, write_basis)
    if as_json:
        print_json(result_to_json(result) | findings.extra_json())
    else:
        print_summary(findings, show)
    raise click.exceptions.Exit(failure or _exit_code(result.status, interrupted))


def _check_paths(
    inputs: dict[str, FilePath | None],
    outputs: Sequence[str],
    read_basis: str | None,
    write_basis: str | None,
) -> None:
    check_not_printed_to(inputs["the config"])  # which may have been found, and not named
    check_one_reads_input(inputs | {"the basis": read_basis})
    taken = inputs | {"the basis read": read_basis, "the basis": write_basis}
    for path in outputs:
        check_distinct(path, taken)
        format_of(path)
        check_writable(path)
        taken[f"the output {path}"] = path
    if write_basis is not None:
        # It may replace the basis that was read: that is how a long run is carried on.
        check_distinct(write_basis, inputs)
        check_writable(write_basis)


def _solve(solve: Callable[..., pivotry.Result], verbose: bool) -> pivotry.Result:
    try:
        with nullcontext(logged_progress()) if verbose else live_progress() as progress:
            result = solve(progress=progress)
    except Interrupted as interruption:
        result = interruption.result
    log_work(result)
    return result


def _save(findings: Findings, outputs: Sequence[str], basis_file: str | None) -> Exit | None:
    """Write each file that can be written, so that one failure loses nothing else."""
    failure = None
    # A file may be handed on, and need not tell where the model was kept.
    named = attrs.evolve(findings, title=os.path.basename(findings.title))
    writers = [(path, partial(write_findings, named)) for path in outputs]
    if basis_file is not None:
        writers.append((basis_file, partial(_write_basis, findings.result)))
    for path, write in writers:
        try:
            logger.debug("writing %s", path)
            write(path)
        except BrokenPipeError:
            pass  # Its reader has seen enough.
        except PivotryError as error:
            complain("error", str(error))
            failure = Exit.BAD_INPUT
        except KeyboardInterrupt:
            complain("error", f"interrupted while writing {path}")
            failure = failure or Exit.INTERRUPTED
    return failure


def _write_basis(result: pivotry.Result, path: str) -> None:
    if result.basis is None:
        warn([f"{path} was not written: the solve ended without a basis"])
    else:
        pivotry.write_basis(result.basis, result.model, path)


def _exit_code(status: pivotry.Status, interrupted: bool) -> Exit:
    if interrupted or status == pivotry.Status.INTERRUPTED:
        return Exit.INTERRUPTED
    return Exit.VERDICT if status.is_verdict else Exit.NO_VERDICT
