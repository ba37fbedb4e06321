"""Change the names that a format cannot hold to unique ones that it can."""

import re
from collections.abc import Callable, Iterable, Sequence

from pivotry.formats import limits
from pivotry.formats.assemble import changed
from pivotry.formats.faults import quote
from pivotry.formats.text import LOOKALIKES
from pivotry.model.model import Model

# No format holds white space, control characters or halves of surrogate pairs.
UNWRITABLE = rf"\s\x00-\x1f\x7f\ud800-\udfff{''.join(LOOKALIKES)}"
# In characters, which take four bytes at most; the rest is room for suffixes.
_MAX_LENGTH = limits.MAX_NAME_BYTES // 5

_NOT_IN_MPS = re.compile(f"[{UNWRITABLE}]")
# A column's name starts its lines, and HiGHS takes these for sections even when indented.
_SECTIONS_WITH_ARGUMENTS = ("NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION")
_NOT_IN_TITLE = re.compile(f"(?! )[{UNWRITABLE}]")


def renamed(
    model: Model,
    row_name: Callable[[str], str],
    column_name: Callable[[str], str],
    warnings: list[str],
) -> Model:
    """The model with the names that its file will have. The objective counts as a row."""
    rows = _legal_names([*model.row_names, model.objective_name], row_name, "row", warnings)
    return changed(
        model,
        name=_title(model.name, warnings),
        objective_name=rows[-1],
        row_names=rows[:-1],
        column_names=_legal_names(model.column_names, column_name, "column", warnings),
    )


def renamed_for_mps(model: Model, warnings: list[str]) -> Model:
    return renamed(model, _mps_name, _mps_column_name, warnings)


def _mps_column_name(name: str) -> str:
    return "_" + name if name.upper() in _SECTIONS_WITH_ARGUMENTS else _mps_name(name)


def _mps_name(name: str) -> str:
    name = _NOT_IN_MPS.sub("_", name)
    # Other readers take these for a comment or an integer marker.
    return "_" + name if name[:1] in "$*" or name.upper() == "'MARKER'" else name


def _title(name: str, warnings: list[str]) -> str:
    """The model's own name, which has the rest of a line to itself."""
    legal = _NOT_IN_TITLE.sub("_", name).strip()
    if legal.endswith("  FREE"):
        legal = legal.removesuffix(" FREE") + "_FREE"
    if legal != name:
        warnings.append(f"the model's name {quote(name)} is written as {quote(legal)}")
    return legal


def _legal_names(
    names: Sequence[str], legalize: Callable[[str], str], what: str, warnings: list[str]
) -> list[str]:
    """Legal names are kept, unless they repeat an earlier one."""
    wanted = [legalize(name[:_MAX_LENGTH]) for name in names]
    result = unique(wanted, (new == old for new, old in zip(wanted, names, strict=True)))
    changes = [(old, new) for old, new in zip(names, result, strict=True) if old != new]
    if changes:
        old, new = changes[0]
        more = f", and {len(changes) - 1:,} more" if len(changes) > 1 else ""
        warnings.append(
            f"{what} names that the format cannot hold are changed: "
            f"{quote(old)} to {quote(new)}{more}"
        )
    return result


def unique(wanted: Sequence[str], has_priority: Iterable[bool]) -> list[str]:
    """Number the repeats, as `a_2`. A name goes to the first with priority that wants it."""
    owners: dict[str, int] = {}
    for k, priority in enumerate(has_priority):
        if priority:
            owners.setdefault(wanted[k], k)
    result = list(wanted)
    numbers: dict[str, int] = {}
    for k, name in enumerate(wanted):
        while owners.setdefault(result[k], k) != k:
            numbers[name] = numbers.get(name, 1) + 1
            result[k] = f"{name}_{numbers[name]}"
    return result
