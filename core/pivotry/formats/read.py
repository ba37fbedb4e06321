"""Read a model from a file, whose format is told from its content."""

import re

from pivotry.formats.faults import FilePath, LineError, reading, unexpected
from pivotry.formats.foreign import MODEL_SIGNS, with_advice
from pivotry.formats.lp_dialect import read_lp
from pivotry.formats.mps_reader import read_mps
from pivotry.formats.source import read_bytes
from pivotry.formats.text import to_utf8
from pivotry.formats.twins import join_rows
from pivotry.model.model import Model

# The comments of either format, then the start of the first word.
_OPENING = re.compile(rb"((?:[\x01- ]++|[*\\][^\n]*+)*+)([^\x01- \\]{0,200})")
_MPS_WORD = re.compile(rb"name|rows|objsense?|objname", re.IGNORECASE)
_LP_WORD = re.compile(rb"(min|max)(imi[sz]e|imum)?\b", re.IGNORECASE)


def read(path: FilePath) -> Model:
    """Read an MPS or LP file, which may be compressed. `-` is standard input.

    What the reader found doubtful is in the model's `warnings`.
    """
    with reading(path):
        text = to_utf8(read_bytes(path))
        try:
            return _parse(text)
        except LineError as error:
            raise with_advice(error, text, MODEL_SIGNS) from None


def _parse(text: bytes) -> Model:
    opening = _OPENING.match(text)
    assert opening is not None
    header, word = opening.groups()
    if _MPS_WORD.fullmatch(word):
        return join_rows(read_mps(text, header), header)
    if _LP_WORD.match(word):
        return join_rows(read_lp(text, header), header)
    raise unexpected(
        header.count(b"\n") + 1,
        word.decode(errors="ignore"),
        "an MPS file, which starts with NAME or ROWS, "
        "or an LP file, which starts with Minimize or Maximize",
    )
