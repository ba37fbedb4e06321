"""Refusing paths that would spoil another file of the same run."""

import os
from collections.abc import Mapping

import click

from pivotry.errors import FormatError

# The readers and writers check a path themselves, and say more about it than click would.
PATH = click.Path(readable=False)


def check_distinct(output: str, others: Mapping[str, str | os.PathLike[str] | None]) -> None:
    """`others` holds the paths that `output` must not replace, by what they are."""
    for role, other in others.items():
        if other is not None and other != "-" and _same(output, other):
            raise FormatError(f"cannot write {output}: it is also {role}. Choose another name.")


def check_one_reads_input(paths: Mapping[str, str | os.PathLike[str] | None]) -> None:
    """Standard input holds one file: a second reader would find it empty."""
    roles = [role for role, path in paths.items() if path == "-"]
    if len(roles) > 1:
        raise FormatError(f"{roles[0]} and {roles[1]} cannot both come from standard input")


def _same(first: str, second: str | os.PathLike[str]) -> bool:
    try:
        return os.path.samefile(first, second) and os.path.isfile(first)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
