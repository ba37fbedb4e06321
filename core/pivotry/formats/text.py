"""The one place that turns the bytes of a file into text, however it was saved."""

import codecs
import re

from pivotry.errors import FormatError
from pivotry.formats.faults import FilePath, LineError, reading
from pivotry.formats.source import check_size, read_bytes

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"[\\*] ?ENCODING=([\w-]{1,30})")
# Windows-1252, and Latin-1 in its five gaps: every byte has a character of its own.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
# In these code pages the second byte of a character can be a backslash, which starts a comment.
_DOUBLE_BYTE = ("cp932", "gbk", "cp950")
_SECOND_BYTE_BACKSLASH = re.compile(rb"[\x81-\xfe]\\")

# Characters that editors leave where the eye sees a space, a line end or nothing.
LOOKALIKES = {
    **dict.fromkeys("\ufeff\u200b\u2060", ""),
    **dict.fromkeys(["\u00a0", *map(chr, range(0x2000, 0x200B)), *"\u202f\u205f\u3000"], " "),
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
}


def read_text(path: FilePath) -> str:
    """The text of a file, which may be compressed. `-` is standard input."""
    with reading(path):
        return decode(read_bytes(path))


def decode(data: bytes) -> str:
    """Text with no byte-order mark, whose lines end in a line feed."""
    return to_utf8(data).decode()


def to_utf8(data: bytes) -> bytes:
    """The same text as `decode`, in UTF-8. It holds no NUL, and plain ASCII is not copied."""
    if not data.isascii() or b"\0" in data:
        text = _characters(data)
        for lookalike, plain in LOOKALIKES.items():
            text = text.replace(lookalike, plain)
        data = text.encode(errors="replace")
        check_size(len(data))
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")  # padding, and the end-of-file mark of DOS
    if (position := data.find(b"\0")) >= 0:
        raise LineError(data.count(b"\n", 0, position) + 1, "found binary data, expected text")
    return data


def _characters(data: bytes) -> str:
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError as error:
            raise FormatError(
                f"it starts as {wide.upper()} text, but is damaged at byte {error.start:,}"
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _legacy_characters(data)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Every format starts with an ASCII character, whose zero half tells the byte order.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _legacy_characters(data: bytes) -> str:
    """A wrong guess here changes how names are spelt, but keeps them apart."""
    candidates = [match[1].decode()] if (match := _DECLARED.match(data)) else []
    if _SECOND_BYTE_BACKSLASH.search(data) and not _only_lone_accents(data):
        candidates += _DOUBLE_BYTE
    for encoding in candidates:
        try:
            return data.decode(encoding)
        except (LookupError, ValueError):
            continue
    return codecs.charmap_decode(data, "strict", _WESTERN)[0]


def _only_lone_accents(data: bytes) -> bool:
    """Western text has its high bytes one at a time; double-byte text has runs of them."""
    return re.search(rb"[\x80-\xff]{2}|[\x81-\x9f]\\", data) is None
