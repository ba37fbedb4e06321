"""How the readers word their errors and warnings."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from pivotry.errors import FormatError, OutOfMemoryError
from pivotry.formats.slips import slip

FilePath: TypeAlias = str | os.PathLike[str]

SEVERAL_OBJECTIVES = "more than one objective"

_QUOTED_LENGTH = 60
_LISTED_NAMES = 3


class LineError(FormatError):
    """A fault in a text, raised by code that does not know the name of its file."""

    def __init__(self, line: int, fault: str, cause: str = "") -> None:
        super().__init__(line, fault, cause)
        self.line = line
        self.fault = fault
        self.message = f"{fault}; {cause}" if cause else fault


@contextmanager
def reading(path: FilePath) -> Iterator[None]:
    """Put the file's name on whatever goes wrong."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        yield
    except LineError as error:
        raise FormatError(f"{name}, line {error.line}: {error.message}") from None
    except FormatError as error:
        raise FormatError(f"{name}: {error}") from None
    except OSError as error:
        raise FormatError(f"cannot read {name}: {error.strerror or error}") from None
    except MemoryError:
        raise OutOfMemoryError(f"out of memory while reading {name}") from None


def quote(text: str) -> str:
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "...")


def unexpected(line: int, found: str, expected: str, cause: str = "") -> LineError:
    """An empty `found` is the end of the file."""
    message = f"found {quote(found) if found else 'the end of the file'}, expected {expected}"
    return LineError(line, message, cause or slip("", found[:_QUOTED_LENGTH]))


def unsupported(line: int, found: str, feature: str) -> LineError:
    return LineError(
        line, f"found {feature} ({quote(found)}), but Pivotry solves linear programs only"
    )


def some(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    listed = ", ".join(map(quote, names[:_LISTED_NAMES]))
    more = len(names) - _LISTED_NAMES
    return f"{listed} and {more:,} more" if more > 0 else listed


def only_bounded(columns: Sequence[str]) -> str:
    """Some tools write an unused column so, but a person is more likely to have slipped."""
    return f"columns that have only a bound or a type may be misspelt: {some(columns)}"
