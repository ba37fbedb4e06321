"""`pivotry convert`."""

import click

import pivotry
from pivotry.cli.paths import PATH, check_distinct
from pivotry.cli.terminal import note, warn
from pivotry.formats.output import check_writable
from pivotry.report.facts import size_of


@click.command("convert")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
def command(source: str, target: str) -> None:
    """Write a model in another format.

    The name of OUT gives the format: .mps or .lp, with .gz, .bz2 or .xz to compress it.
    """
    check_distinct(target, {"the model to convert": source})
    check_writable(target)
    model = pivotry.read(source)
    warn(model.warnings)
    warn(pivotry.write(model, target))
    if target != "-":
        note(f"Wrote {target}: {size_of(model)}")
