"""The faults that any part of a result saved as JSON can have."""

import json
from collections.abc import Sequence
from typing import Any, NoReturn

from pivotry.errors import FormatError
from pivotry.formats.faults import some


def refuse(key: str, value: Any, expected: str) -> NoReturn:
    found = "a list or an object" if isinstance(value, list | dict) else json.dumps(value)[:60]
    raise FormatError(f"found {found} for {key}, expected {expected}")


def require_names(key: str, values: Any, what: str, names: Sequence[str]) -> None:
    """Refuse all but an object with one value for each of these rows or columns."""
    if not isinstance(values, dict):
        refuse(key, values, f"an object of {what} names and values, or null")
    known = set(names)
    if unknown := [name for name in values if name not in known]:
        raise FormatError(
            f"{key} names {some(unknown)}, but the model has no such {what}; "
            "the result may belong to another model"
        )
    if missing := [name for name in names if name not in values]:
        raise FormatError(f"{key} has no value for {what} {some(missing)}")
