"""Results as JSON, which can be read back and checked."""

import json
import math
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

import attrs
import numpy as np

from pivotry.errors import FormatError
from pivotry.formats.faults import FilePath, LineError, quote, reading
from pivotry.formats.fields import refuse, require_names
from pivotry.formats.output import write_text
from pivotry.formats.source import read_bytes
from pivotry.formats.text import decode
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.result import Result, Status

FORMAT = 1
_STATUSES = [status.name.lower() for status in BasisStatus]


def result_to_json(result: Result) -> dict[str, Any]:
    """Plain data that make strictly valid JSON: a number that is not finite becomes null."""
    document = {
        "format": FORMAT,
        "status": result.status.value,
        "objective": result.objective,
        "x": result.by_name("x"),
        "reduced_costs": result.by_name("reduced_costs"),
        "duals": result.by_name("duals"),
        "ray": result.by_name("ray"),
        "activities": result.by_name("activities"),
        "slacks": result.by_name("slacks"),
        "iterations": result.iterations,
        "seconds": result.seconds,
        "strategies": result.strategies,
        "stats": result.stats,
        "check": None if result.check is None else attrs.asdict(result.check),
        "warnings": result.warnings,
        "doubtful": result.doubtful,
        "exact": None,
        "remainders": None,
        "basis": None,
    }
    model = result.model
    if result.exact is not None:
        from pivotry.formats.exact import exact_to_json

        document["exact"] = exact_to_json(model, result.status, result.exact)
    if result.remainders is not None:
        document["remainders"] = {
            key: dict(zip(_lines(model, key)[1], vector.tolist(), strict=True))
            for key, vector in result.remainders.items()
        }
    if result.basis is not None:
        document["basis"] = {
            key: {name: _STATUSES[status] for name, status in zip(names, statuses, strict=True)}
            for key, names, statuses in (
                ("columns", model.column_names, result.basis.columns.tolist()),
                ("rows", model.row_names, result.basis.rows.tolist()),
            )
        }
    return {key: _plain(value) for key, value in document.items()}


def _lines(model: Model, vector: str) -> tuple[str, Sequence[str]]:
    return ("row", model.row_names) if vector == "duals" else ("column", model.column_names)


def write_json(result: Result, path: FilePath, extra: Mapping[str, Any] | None = None) -> None:
    """`extra` holds further top-level keys."""
    document = result_to_json(result) | _plain(extra or {})
    write_text(path, [json.dumps(document, indent=2, allow_nan=False), "\n"])


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # A strategy that was given as a class or an instance.
    name = getattr(value, "name", None)
    return name if isinstance(name, str) else str(value)


def read_result(path: FilePath, model: Model) -> Result:
    """Read a JSON result of `model`. Its saved `check` is not believed, and is left out."""
    with reading(path):
        document = _parse(decode(read_bytes(path)))
        if not isinstance(document, dict) or "format" not in document:
            raise FormatError('found no "format" key, expected a result saved as JSON')
        if type(document["format"]) is not int or document["format"] != FORMAT:
            refuse("format", document["format"], f"{FORMAT}, the one that this version reads")
        if document.get("status") not in list(Status):
            refuse("status", document.get("status"), "one of " + ", ".join(Status))
        status = Status(document["status"])
        columns, rows = ("column", model.column_names), ("row", model.row_names)
        objective = document.get("objective")
        warnings = _field(document, "warnings", list, "a list of texts")
        if not all(isinstance(warning, str) for warning in warnings):
            refuse("warnings", warnings, "a list of texts")
        result = Result(
            model=model,
            status=status,
            objective=None if objective is None else _number("objective", objective),
            x=_vector(document, "x", *columns),
            duals=_vector(document, "duals", *rows),
            reduced_costs=_vector(document, "reduced_costs", *columns),
            ray=_vector(document, "ray", *(rows if status == Status.INFEASIBLE else columns)),
            iterations=_field(document, "iterations", int, "a whole number"),
            seconds=_number("seconds", document.get("seconds", 0.0)),
            strategies=_field(document, "strategies", dict, "an object"),
            stats=_field(document, "stats", dict, "an object"),
            warnings=tuple(warnings),
            doubtful=_field(document, "doubtful", bool, "true or false"),
            exact=_exact(model, status, document.get("exact")),
            remainders=_remainders(model, document.get("remainders")),
            basis=_basis(model, document.get("basis")),
        )
        # These follow from x, but what the file says of them is for the check to judge.
        for key in ("activities", "slacks"):
            if (
                result.x is not None
                and (stated := _vector(document, key, *rows, math.inf)) is not None
            ):
                vars(result)[key] = stated
        return result


def _basis(model: Model, value: Any) -> Basis | None:
    if value is None:
        return None
    if not isinstance(value, dict):
        refuse("basis", value, "an object or null")
    statuses = []
    for line, names in (("column", model.column_names), ("row", model.row_names)):
        by_name: Any = value.get(f"{line}s")
        require_names(f"the basis of the {line}s", by_name, line, names)
        for name in names:
            if by_name[name] not in _STATUSES:
                refuse(f"the status of {name!r}", by_name[name], "one of " + ", ".join(_STATUSES))
        statuses.append([_STATUSES.index(by_name[name]) for name in names])
    return Basis(*statuses)


def _exact(model: Model, status: Status, value: Any) -> Exact | None:
    if value is None:
        return None
    from pivotry.formats.exact import exact_from_json

    return exact_from_json(model, status, value)


def _remainders(model: Model, value: Any) -> dict[str, Floats] | None:
    if value is None:
        return None
    if not isinstance(value, dict):
        refuse("remainders", value, "an object or null")
    vectors = {key: _vector(value, key, *_lines(model, key)) for key in ("x", "duals")}
    return {key: vector for key, vector in vectors.items() if vector is not None}


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        message = f"expected a result saved as JSON ({error.msg}, column {error.colno})"
        raise LineError(error.lineno, message) from None
    except (RecursionError, ValueError):
        raise FormatError("its JSON is nested too deeply, or has a number too long") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) != len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise FormatError(f"found the key {quote(repeated)} twice in one object")
    return members


def _refuse_constant(word: str) -> NoReturn:
    raise FormatError(f"found {word}, expected a finite number")


def _field(document: dict[str, Any], key: str, kind: type, expected: str) -> Any:
    value = document.get(key, kind())
    if type(value) is not kind:
        refuse(key, value, expected)
    return value


def _number(key: str, value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= sys.float_info.max:
        refuse(key, value, "a finite number")
    return float(value)


def _vector(
    document: dict[str, Any], key: str, what: str, names: Sequence[str], null: float | None = None
) -> Floats | None:
    """`null` is the number that a null stands for, if one may."""
    values = document.get(key)
    if values is None:
        return None
    require_names(key, values, what, names)
    numbers = [
        null if null and values[name] is None else _number(f"{key}[{name!r}]", values[name])
        for name in names
    ]
    return frozen(np.array(numbers, float))
