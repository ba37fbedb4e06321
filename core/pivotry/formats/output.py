"""Output files appear whole or not at all."""

import bz2
import errno
import gzip
import lzma
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from pivotry.errors import FormatError
from pivotry.formats.faults import FilePath
from pivotry.formats.temporary import temporary_beside

_STANDARD_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d{1,9})")
_PIECES_PER_WRITE = 4096
_PACKERS: dict[str, Callable[[BinaryIO], Any]] = {
    # With no name or time in the header, the same model gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}


def suffixes(path: FilePath) -> tuple[str, str]:
    """The suffixes of the format and of the compression, in lower case. Either may be empty."""
    stem, last = os.path.splitext(os.fspath(path).lower())
    return (os.path.splitext(stem)[1], last) if last in _PACKERS else (last, "")


def is_stream(path: FilePath) -> bool:
    """Whether this is standard output, a device or a pipe, whose name tells no format."""
    with _writing(path):
        return descriptor_of(path) is not None or _is_special(_existing(path))


def is_standard_output(path: FilePath) -> bool:
    return descriptor_of(path) == _STANDARD_STREAMS["-"]


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """Replace a file atomically with UTF-8 text, compressed if its suffix says so."""
    pieces = iter(pieces)
    batches = iter(lambda: list(islice(pieces, _PIECES_PER_WRITE)), [])
    write_bytes(path, ("".join(batch).encode(errors="backslashreplace") for batch in batches))


def write_bytes(path: FilePath, pieces: Iterable[bytes]) -> None:
    packer = _PACKERS.get(suffixes(path)[1])
    with atomic(path) as file, packer(file) if packer else nullcontext(file) as stream:
        for piece in pieces:
            stream.write(piece)


def check_writable(path: FilePath) -> None:
    """Raise now the `FormatError` that `atomic(path)` would raise later. Nothing is changed."""
    with _writing(path):
        if (descriptor := descriptor_of(path)) is not None:
            os.fstat(descriptor)
        elif not _is_special(_existing(path)):
            with temporary_beside(os.path.realpath(path)):
                pass


@contextmanager
def atomic(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an exception.

    Permissions and symbolic links are kept. `-`, devices and pipes are written directly.
    """
    with _writing(path):
        if (descriptor := descriptor_of(path)) is not None:
            # Opening it by name would truncate a file that the stream is redirected to.
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            with open(descriptor, "wb", closefd=False) as file:
                yield file
        elif _is_special(old := _existing(path)):
            with open(path, "wb") as file:
                yield file
        else:
            with _replacing(os.path.realpath(path), old) as replacement:
                yield replacement


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    if not os.fspath(path) or "\0" in os.fspath(path):
        raise FormatError(f"cannot write {os.fspath(path)!r}: it is not a file name")
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has seen enough, as `head` does: no fault of the path
    except OSError as error:
        missing = isinstance(error, FileNotFoundError)
        reason = "its folder does not exist" if missing else error.strerror or error
        raise FormatError(f"cannot write {os.fspath(path)}: {reason}") from None


@contextmanager
def _replacing(target: str, old: os.stat_result | None) -> Iterator[BinaryIO]:
    with temporary_beside(target) as file:
        if old is not None:
            if sys.platform != "win32":
                with suppress(OSError):  # only the superuser can give files away
                    os.chown(file.name, old.st_uid, old.st_gid)
            with suppress(OSError):  # some file systems have no permissions
                os.chmod(file.name, stat.S_IMODE(old.st_mode))
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()  # Windows renames no open file
        os.replace(file.name, target)


def descriptor_of(path: FilePath) -> int | None:
    """The open stream that an output's path stands for, if any."""
    match = _DESCRIPTOR.fullmatch(os.fspath(path))
    return int(match[1]) if match else _STANDARD_STREAMS.get(os.fspath(path))


def _existing(path: FilePath) -> os.stat_result | None:
    """What is at `path` now. It must be something that we may write."""
    if os.fspath(path).endswith(("/", os.sep)) or os.path.isdir(path):
        raise OSError(errno.EISDIR, "it is a folder")
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    return status


def _is_special(status: os.stat_result | None) -> bool:
    return status is not None and not stat.S_ISREG(status.st_mode)
