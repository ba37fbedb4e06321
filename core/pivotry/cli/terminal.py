"""All output of the program: results to standard output, and the rest to standard error.

Names come from files, so every line is printed as plain text with its control characters escaped.
"""

from __future__ import annotations

import errno
import json
import os
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import TextIO

import click

from pivotry.errors import FormatError
from pivotry.report.display import printable

# What is printed fits the classic terminal, and is the same wherever it goes.
WIDTH = 80


class Exit(IntEnum):
    VERDICT = 0
    NO_VERDICT = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def say(line: str = "", *, bold: bool = False, color: str | None = None) -> None:
    line = printable(line)
    _write(click.style(line, bold=bold, fg=color) if (bold or color) and _colorful() else line)


def say_all(lines: Sequence[str]) -> None:
    """In one write, as a table may have a million lines."""
    if lines:
        _write("\n".join(map(printable, lines)))


def say_wrapped(
    text: str, hanging: int = 0, *, width: int = WIDTH, bold: bool = False, color: str | None = None
) -> None:
    """Lines break only at spaces, so that a name or a path stays whole."""
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent=" " * hanging, break_long_words=False, break_on_hyphens=False
    )
    for line in wrapper.wrap(printable(text)):
        say(line, bold=bold, color=color)


def print_json(document: object) -> None:
    _write(json.dumps(document, indent=2, allow_nan=False))


def note(line: str) -> None:
    _write(printable(line), to_error=True)


def complain(level: str, message: str) -> None:
    note(f"{level}: " + message.partition("\n")[0])
    for line in message.split("\n")[1:]:
        note("  " + line)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain("warning", warning)


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Lines with their cells aligned: to the left, or to the right in the columns `right`."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padding = [" " * (width - width_of(cell)) for width, cell in zip(widths, row, strict=True)]
        padded = [
            padding[k] + cell if k in right else cell + padding[k] for k, cell in enumerate(row)
        ]
        lines.append("  ".join(padded).rstrip())
    return lines


def _write(text: str, *, to_error: bool = False) -> None:
    """Print text that is already safe, in whatever encoding the stream has."""
    stream = sys.stderr if to_error else sys.stdout
    if stream is None:
        return
    if not text.isascii():
        encoding = stream.encoding or "ascii"
        text = text.encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        _give_up(stream, error)


def flush() -> None:
    """Settle what click has printed by itself, such as the help."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError as error:
            _give_up(stream, error)


def _give_up(stream: TextIO, error: OSError) -> None:
    # Drop the rest, or Python would fail again when it flushes the stream at exit.
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
    # A reader that has seen enough, such as `head`, is not an error. Windows calls that EINVAL.
    has_left = isinstance(error, BrokenPipeError) or (
        sys.platform == "win32" and error.errno == errno.EINVAL
    )
    if stream is sys.stdout and not has_left:
        raise FormatError(f"cannot write to standard output: {error.strerror}") from None


def is_terminal(stream: object) -> bool:
    isatty = getattr(stream, "isatty", None)
    return bool(isatty and isatty()) and os.environ.get("TERM") != "dumb"


def _colorful() -> bool:
    return is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")


def width_of(text: str) -> int:
    """The cells that `text` takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )
