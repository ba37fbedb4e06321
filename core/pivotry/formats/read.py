"""Read a model from a file, whose format is told from its content."""

from pivotry.formats.faults import FilePath, reading
from pivotry.formats.mps_reader import read_mps
from pivotry.formats.source import read_bytes
from pivotry.formats.text import to_utf8
from pivotry.model.model import Model


def read(path: FilePath) -> Model:
    """Read an MPS or LP file, which may be compressed. `-` is standard input.

    What the reader found doubtful is in the model's `warnings`.
    """
    with reading(path):
        return read_mps(to_utf8(read_bytes(path)))
