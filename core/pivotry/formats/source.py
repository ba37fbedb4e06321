"""The bytes of a file or of standard input, unpacked and within the size limit."""

import gzip
import io
import lzma
import os
import re
import sys
import zlib
from bz2 import BZ2File
from collections.abc import Callable
from typing import Any

from pivotry.errors import FormatError
from pivotry.formats import limits
from pivotry.formats.faults import FilePath

_PACKED: tuple[tuple[bytes, str, Callable[[io.BytesIO], Any]], ...] = (
    (rb"\x1f\x8b", "gzip", gzip.open),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", "bzip2", BZ2File),
    (rb"\xfd7zXZ\0", "xz", lzma.open),
)
_FOREIGN = {
    b"PK\x03\x04": "a zip archive",
    b"\x28\xb5\x2f\xfd": "zstd data",
    b"7z\xbc\xaf": "7-Zip",
}
_CHUNK = 1 << 20
# Past this, unpacked data are only counted at first, so that a bomb cannot fill the memory.
_UNCOUNTED_BYTES = 1 << 29
# How often unpacking looks for a bomb, so as not to count all the way to the limit.
_CHUNKS_PER_LOOK = 64
# Downloads sometimes pack a packed file again.
_MAX_LAYERS = 2


def read_bytes(path: FilePath) -> bytes:
    data = _read_standard_input() if path == "-" else _read_file(path)
    for _ in range(_MAX_LAYERS):
        data = _unpack(data)
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise FormatError(f"found {kind}; unpack it first, or use gzip, bzip2 or xz")
    return data


def check_size(size: int) -> None:
    if size > limits.MAX_TEXT_BYTES:
        raise FormatError(f"its text is over the limit of {limits.MAX_TEXT_BYTES:,} bytes")


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise FormatError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return _drain(sys.stdin.buffer)
    return sys.stdin.read().encode(errors="replace")


def _read_file(path: FilePath) -> bytes:
    if "\0" in os.fsdecode(path):
        raise FormatError("a file name cannot hold a NUL character")
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        check_size(size)
        # Pipes and devices have no size, and may have no end.
        return file.read() if size else _drain(file)


def _drain(stream: Any) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_size(data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()


def _unpack(packed: bytes) -> bytes:
    for magic, kind, opener in _PACKED:
        if re.match(magic, packed):
            try:
                return _inflate(_Packed(packed), opener)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise FormatError(f"its {kind} data are damaged or cut short ({error})") from None
    return packed


class _Packed(io.BytesIO):
    """Gives a thousandth of its data at a time, so that its position tells how much was used."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.size = len(data)

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size if size is None else min(size, 16 + self.size // 1000))


def _check_for_bomb(chunk: bytes, earlier: bytes, projected_size: float) -> None:
    """No model repeats itself for half a chunk, however well it packs: its names differ."""
    if projected_size > limits.MAX_TEXT_BYTES and chunk[len(chunk) // 2 :] in earlier + chunk[:-1]:
        raise FormatError(
            "it unpacks to the same bytes again and again, at a rate that puts its text over "
            f"the limit of {limits.MAX_TEXT_BYTES:,} bytes"
        )


def _inflate(packed: _Packed, opener: Callable[[io.BytesIO], Any]) -> bytes:
    stream, data = opener(packed), io.BytesIO()
    size = used = 0
    earlier = b""
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        check_size(size)
        if size % (_CHUNKS_PER_LOOK * _CHUNK) == 0:
            rate = _CHUNKS_PER_LOOK * _CHUNK / max(packed.tell() - used, 1)
            _check_for_bomb(chunk, earlier, size + rate * (packed.size - packed.tell()))
            used, earlier = packed.tell(), chunk
        if size <= _UNCOUNTED_BYTES:
            data.write(chunk)
    if size > data.tell():
        stream.seek(data.tell())
        while chunk := stream.read(_CHUNK):
            data.write(chunk)
    return data.getvalue()
