"""`pivotry check`."""

import attrs
import click

import pivotry
from pivotry.cli.paths import PATH, check_one_reads_input
from pivotry.cli.terminal import Exit, columns, say, warn
from pivotry.formats.result import read_result
from pivotry.report.facts import status_of


@click.command("check")
@click.argument("model_file", metavar="MODEL", type=PATH)
@click.argument("result_file", metavar="RESULT.json", type=PATH)
def command(model_file: str, result_file: str) -> None:
    """Check a saved result against its model.

    RESULT.json is what `pivotry solve --output` wrote. The exit code is 0 if its verdict holds,
    even in doubt, and 1 if it does not.
    """
    check_one_reads_input({"the model": model_file, "the result": result_file})
    model = pivotry.read(model_file)
    warn(model.warnings)
    result = read_result(result_file, model)
    if not result.status.is_verdict:
        say(f"There is no verdict to check: the status is {result.status}.")
        raise click.exceptions.Exit(Exit.NO_VERDICT)

    check = pivotry.check(model, result)
    result = attrs.evolve(result, doubtful=check.doubtful)  # The saved grade is not believed.
    words = "holds" if check.holds else "does not hold"
    color = "red" if not check.holds else "yellow" if check.doubtful else "green"
    say(f"The verdict {words}: {status_of(result)}", bold=True, color=color)
    if check.reason:
        say(f"{check.reason[0].upper()}{check.reason[1:]}.")
    rows = [
        (
            violation.condition,
            f"{violation.amount:.2g}",
            f"{violation.tolerance:.2g}",
            "ok" if violation.holds else "FAILS",
            violation.where or "",
        )
        for violation in check.violations
    ]
    say()
    for line in columns([("Condition", "Worst", "Tolerance", "", "Where"), *rows], right=[1, 2]):
        say(line)
    raise click.exceptions.Exit(Exit.VERDICT if check.holds else Exit.NO_VERDICT)
