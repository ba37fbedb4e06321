"""The `pivotry` program. Each command has a module of its own, imported only when it runs."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

import click

from pivotry.cli.terminal import Exit, complain, flush
from pivotry.errors import PivotryError
from pivotry.strategy.spelling import advice

# Each names a module of this package, which has a `command`.
COMMANDS = (
    "solve",
    "plugins",
    "check",
    "convert",
    "study",
)


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            command: click.Command = import_module(f"{__name__}.{cmd_name}").command
            return command
        if ctx.resilient_parsing:
            return None
        ctx.fail(f"unknown command {cmd_name!r}. {advice(cmd_name, COMMANDS)}")

    def main(self, *arguments: Any, **keys: Any) -> Any:
        """An `OSError` is caught out here, since click prints help and usage outside `invoke`."""
        try:
            return super().main(*arguments, **keys)
        except OSError as error:
            message = str(error)
        try:
            flush()
        except PivotryError as error:
            message = str(error)
        complain("error", message)
        sys.exit(Exit.BAD_INPUT)

    def invoke(self, ctx: click.Context) -> Any:
        """Turn what a user can cause into one message and its exit code."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            ctx.exit()  # The reader of a file written to a pipe has seen enough.
        except PivotryError as error:
            complain("error", str(error))
        except MemoryError:
            complain("error", "out of memory")
        except KeyboardInterrupt:
            complain("error", "interrupted")
            ctx.exit(Exit.INTERRUPTED)
        ctx.exit(Exit.BAD_INPUT)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pivotry", message="%(package)s %(version)s")
def main() -> None:
    """Solve linear programs with a sparse simplex method whose numerical parts are plugins."""
