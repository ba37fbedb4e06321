"""`pivotry solve`."""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import click

import pivotry
from pivotry.cli.analysis import analyze
from pivotry.cli.paths import PATH, check_distinct, check_not_printed_to, check_one_reads_input
from pivotry.cli.progress import live_progress
from pivotry.cli.settings import config_flags
from pivotry.cli.summary import print_summary
from pivotry.cli.terminal import Exit, complain, print_json, warn
from pivotry.errors import FormatError, PivotryError
from pivotry.formats.output import check_writable, is_standard_output
from pivotry.formats.result import check_result_path, result_to_json, write_result
from pivotry.model.result import Interrupted


@click.command("solve")
@click.argument("model_file", metavar="MODEL", type=PATH)
@config_flags
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--output", metavar="FILE", type=PATH, help="Write the result to a .json or .csv.")
@click.option("--read-basis", metavar="FILE", type=PATH, help="Start from this MPS basis.")
@click.option("--write-basis", metavar="FILE", type=PATH, help="Write the basis reached.")
@click.option("--ranging", is_flag=True, help="Give the ranges of costs and right-hand sides.")
@click.option("--explain", is_flag=True, help="Say why the model is infeasible or unbounded.")
def command(
    model_file: str,
    config: pivotry.Config,
    config_file: str | os.PathLike[str] | None,
    as_json: bool,
    output: str | None,
    read_basis: str | None,
    write_basis: str | None,
    ranging: bool,
    explain: bool,
) -> None:
    """Solve a linear program.

    MODEL is an MPS or LP file, plain or compressed, or - for standard input.
    `pivotry plugins` lists the strategies and their options.
    """
    if output is not None and is_standard_output(output):
        output, as_json = None, True
    inputs = {"the model": model_file, "the config": config_file}
    check_not_printed_to(config_file)  # which may have been found, and not named
    check_one_reads_input(inputs | {"the basis": read_basis})
    if output is not None:
        check_distinct(output, inputs | {"the basis read": read_basis, "the basis": write_basis})
        check_result_path(output)
    if write_basis is not None:
        if as_json and is_standard_output(write_basis):
            raise FormatError("the basis and the JSON cannot both go to standard output")
        # It may replace the basis that was read: that is how a long run is carried on.
        check_distinct(write_basis, inputs)
        check_writable(write_basis)

    model = pivotry.read(model_file)
    basis = None if read_basis is None else pivotry.read_basis(read_basis, model)
    try:
        with live_progress() as progress:
            result = pivotry.solve(model, config, basis=basis, progress=progress)
    except Interrupted as interruption:
        result = interruption.result

    warn(result.warnings)
    analysis = analyze(result, config.time_limit, ranging=ranging, explain=explain)
    extra = analysis.to_dict() if as_json or output is not None else {}
    all_saved = _save(result, extra, output, write_basis)
    if as_json:
        print_json(result_to_json(result) | extra)
    else:
        source = "standard input" if model_file == "-" else model_file
        print_summary(result, source, saved=output is not None)
        analysis.print()
    code = Exit.INTERRUPTED if analysis.interrupted else _exit_code(result.status)
    raise click.exceptions.Exit(code if all_saved else Exit.BAD_INPUT)


def _save(
    result: pivotry.Result, extra: dict[str, Any], output: str | None, basis_file: str | None
) -> bool:
    """Write each file that can be written, so that one failure loses nothing else."""
    all_saved = True
    for path, save in ((output, partial(write_result, extra=extra)), (basis_file, _write_basis)):
        try:
            if path is not None:
                save(result, path)
        except BrokenPipeError:
            pass  # Its reader has seen enough.
        except PivotryError as error:
            complain("error", str(error))
            all_saved = False
    return all_saved


def _write_basis(result: pivotry.Result, path: str) -> None:
    if result.basis is None:
        warn([f"{path} was not written: the solve ended without a basis"])
    else:
        pivotry.write_basis(result.basis, result.model, path)


def _exit_code(status: pivotry.Status) -> Exit:
    if status == pivotry.Status.INTERRUPTED:
        return Exit.INTERRUPTED
    return Exit.VERDICT if status.is_verdict else Exit.NO_VERDICT
