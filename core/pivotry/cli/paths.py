"""Refusing paths that would spoil another file of the same run."""

import os
import stat
import sys
from collections.abc import Mapping
from typing import Any

import click

from pivotry.errors import FormatError
from pivotry.formats.faults import FilePath
from pivotry.formats.output import descriptor_of


class _Path(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        check_not_printed_to(value)
        return super().convert(value, param, ctx)


# The readers and writers check a path themselves, and say more about it than click would.
PATH = _Path(readable=False)


def check_not_printed_to(path: FilePath | None) -> None:
    """What is printed would damage a file that is read, and be lost from one that is replaced."""
    if path is None or (path != "-" and descriptor_of(path)):
        return
    if _same(sys.stdout, sys.stdin if path == "-" else path):
        name = "the file on standard input" if path == "-" else os.fspath(path)
        raise FormatError(f"standard output is redirected to {name}. Choose another file for it.")


def check_distinct(output: str, others: Mapping[str, FilePath | None]) -> None:
    """`others` holds the paths that `output` must not replace, by what they are."""
    files = {role: sys.stdin if path == "-" else path for role, path in others.items()}
    if descriptor_of(output) is None:  # streams may share a file, as with 2>&1
        files["standard error"] = sys.stderr
    for role, other in files.items():
        if _same(sys.stdout if output == "-" else output, other):
            raise FormatError(f"cannot write {output}: it is also {role}. Choose another name.")


def check_one_reads_input(paths: Mapping[str, FilePath | None]) -> None:
    """Standard input holds one file: a second reader would find it empty."""
    roles = [role for role, path in paths.items() if path == "-"]
    if len(roles) > 1:
        raise FormatError(f"{roles[0]} and {roles[1]} cannot both come from standard input")


def _same(first: Any, second: Any) -> bool:
    identity = _identity(first)
    return identity is not None and identity == _identity(second)


def _identity(file: Any) -> object:
    """Equal for all paths and streams of one file. None for a pipe or a device."""
    is_path = isinstance(file, str | os.PathLike)
    try:
        status = os.stat(file if is_path else file.fileno())
    except FileNotFoundError:
        return os.path.normcase(os.path.realpath(file))
    except (OSError, ValueError, AttributeError):  # no stream, or a path that its user will refuse
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    # Some file systems number no files.
    if status.st_ino == 0:
        return os.path.normcase(os.path.realpath(file)) if is_path else None
    return status.st_dev, status.st_ino
