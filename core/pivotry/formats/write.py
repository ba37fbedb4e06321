"""Write a model to a file, whose format is told from its name."""

import os

from pivotry.errors import FormatError, require_type
from pivotry.formats.faults import FilePath
from pivotry.formats.lp_writer import lp_lines
from pivotry.formats.mps_writer import mps_lines
from pivotry.formats.output import is_stream, suffixes, write_text
from pivotry.model.model import Model


def write(model: Model, path: FilePath) -> list[str]:
    """Write `.mps` or `.lp`, compressed if `.gz`, `.bz2` or `.xz` follows. `-` gets MPS.

    Reading the file gives the same model to the last bit, except for names that the format
    cannot hold. The warnings returned say which those are.
    """
    require_type(model, Model)
    suffix = suffixes(path)[0]
    if suffix not in (".mps", ".lp") and not is_stream(path):
        raise FormatError(
            f"cannot write {os.fspath(path)}: its name must end in .mps or .lp, "
            "which .gz, .bz2 or .xz may follow"
        )
    warnings: list[str] = []
    write_text(path, (lp_lines if suffix == ".lp" else mps_lines)(model, warnings))
    return warnings
