"""A model under change. Each change makes a new `Model`, which shares what it can with the last."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

import numpy as np

from pivotry.editing.selection import Places, Selection, select
from pivotry.errors import ModelError
from pivotry.model.arrays import (
    INFINITE_BOUND,
    Floats,
    Ints,
    as_bounds,
    as_constant,
    as_costs,
    as_floats,
    as_sense,
    frozen,
)
from pivotry.model.kernels import any_labelled, extend, extend_origin
from pivotry.model.labels import (
    BY_POSITION,
    NewLines,
    by_name,
    by_number,
    has_text,
    is_labelled,
    labels_of,
)
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model, as_names

ROW, COLUMN = 0, 1
_LINE = ("row", "column")
_VECTORS = (("row_lower", "row_upper"), ("costs", "column_lower", "column_upper", "integer"))
_MARK = np.dtype(np.bool_)
_NAMES = ("_row_names", "_column_names")


class Editor:
    """Every method checks all of its input before it changes anything.

    `origins[axis]` gives each line's index as of the last `mark`, or -1 for one added since.
    It is None while no line has come or gone.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.origins: list[Ints | None] = [None, None]
        self._places: list[dict[str, int] | None] = [None, None]

    def mark(self) -> None:
        self.origins = [None, None]

    def assign(self, axis: int, selection: Selection, values: Mapping[str, Any]) -> None:
        """Set some entries of the vectors that `values` names."""
        chosen: int | Places
        if type(selection) is int and 0 <= selection < self.model.shape[axis]:
            chosen, count = selection, 1
        else:
            chosen = self._select_once(axis, selection)
            count = len(chosen)
        fields = {}
        for field, given in values.items():
            if is_labelled(given):
                given = self._beside(axis, selection, np.ravel(chosen).tolist(), given, field)
            vector = getattr(self.model, field).copy()
            vector.put(chosen, _convert(field, given, count))
            fields[field] = frozen(vector)
        self.model = self.model._with(**fields)

    def set_objective(self, maximize: bool, constant: float) -> None:
        self.model = self.model._with(maximize=as_sense(maximize), constant=as_constant(constant))

    def add(
        self, axis: int, matrix: Any, values: Mapping[str, Any], names: Iterable[str] | None
    ) -> range:
        model = self.model
        rows, columns = model.shape
        size = columns if axis else rows
        names = [names] if isinstance(names, str) else names
        if any_labelled(matrix, *values.values()):
            lines = NewLines(names)
            if getattr(matrix, "ndim", 1) == 2:
                matrix = lines.align(matrix, "matrix", axis)
            values = {field: lines.align(given, _what(field)) for field, given in values.items()}
            names = lines.names
        if axis == COLUMN and type(matrix) is np.ndarray and matrix.shape == (rows,):
            # Column generation comes here at every step.
            grown = model.columns.beside_vector(as_costs(matrix, rows, "matrix"))
        else:
            grown = (model.columns.beside if axis else model.columns.above)(
                self._block(axis, matrix)
            )
        count = grown.shape[axis] - size
        fields: dict[str, Any] = {"_matrix": grown}
        for field, given in values.items():
            fields[field] = extend(getattr(model, field), _convert(field, given, count), count)
        if axis == COLUMN:
            marks = fields["integer"] = np.zeros(size + count, _MARK)
            if model.integer_count:
                marks[:size] = model.integer
            frozen(marks)
        new = range(size, size + count)
        if names is None and getattr(model, _NAMES[axis]) is None:
            self._places[axis] = None
        else:
            fresh = self._new_names(axis, names, new)
            fields[_NAMES[axis]] = self._names(axis) + fresh
            self._place_of(axis).update(zip(fresh, new, strict=True))
        self.origins[axis] = extend_origin(self.origins[axis], size, count)
        fields["integer_count"] = model.integer_count
        self.model = model._with(**fields)
        return new

    def delete(self, axis: int, selection: Selection) -> None:
        """The other lines keep their names, even those that were made from their indices."""
        model = self.model
        kept = np.ones(model.shape[axis], np.bool_)
        kept[self._select(axis, selection)] = False
        if kept.all():
            return
        fields = {field: frozen(getattr(model, field)[kept]) for field in _VECTORS[axis]}
        fields["_matrix"] = (model.columns.keep_columns if axis else model.columns.keep_rows)(kept)
        fields[_NAMES[axis]] = tuple(compress(self._names(axis), kept.tolist()))
        self._places[axis] = None
        self.origins[axis] = extend_origin(self.origins[axis], len(kept), 0)[kept]
        self.model = model._with(**fields)

    def variable(self, key: int | str) -> int:
        """The number of a column, or of a row counted after the columns."""
        rows, columns = self.model.shape
        if isinstance(key, str):
            column, row = self._place_of(COLUMN).get(key), self._place_of(ROW).get(key)
            if row is None:
                if column is None:
                    raise ModelError(f"there is no column or row named {str(key)!r}")
                return column
            if column is None:
                return columns + row
            raise ModelError(
                f"{str(key)!r} names both a column and a row: "
                f"write {column} for the column, or {columns + row} for the row"
            )
        if isinstance(key, bool) or not isinstance(key, (int, np.integer)):
            raise ModelError(f"a variable goes by its number or its name, not by {key!r}")
        if not 0 <= key < columns + rows:
            raise ModelError(
                f"there is no variable {key}: the model has {columns} columns "
                f"and then {rows} rows, numbered from 0"
            )
        return int(key)

    def _names(self, axis: int) -> tuple[str, ...]:
        return self.model.column_names if axis else self.model.row_names

    def _place_of(self, axis: int) -> dict[str, int]:
        places = self._places[axis]
        if places is None:
            places = self._places[axis] = {name: k for k, name in enumerate(self._names(axis))}
        return places

    def _select(self, axis: int, selection: Selection) -> Places:
        if is_labelled(selection) and np.asarray(selection).dtype == bool:
            selection = by_name(selection, self._names(axis), self._place_of(axis), "the mask")
            selection = by_number(selection, range(self.model.shape[axis]), "the mask")
        return select(selection, self.model.shape[axis], _LINE[axis], lambda: self._place_of(axis))

    def _select_once(self, axis: int, selection: Selection) -> Places:
        chosen = self._select(axis, selection)
        if len(chosen) > 1 and (counts := np.bincount(chosen)).max() > 1:
            raise ModelError(f"{_LINE[axis]} {self._names(axis)[counts.argmax()]!r} is given twice")
        return chosen

    def _beside(self, axis: int, selection: Any, chosen: list[int], given: Any, field: str) -> Any:
        """Labelled values, in the order of the lines that `selection` chose."""
        keys = np.asarray(selection)
        if (
            is_labelled(selection)
            and keys.dtype != bool
            and labels_of(selection) == labels_of(given)
        ):
            return given  # two columns of one table
        names = self._names(axis)
        given = by_name(given, [names[k] for k in chosen], self._place_of(axis), _what(field))
        # Beside names, integer labels are the rows of the user's table, and not our indices.
        return given if has_text(keys.ravel().tolist()) else by_number(given, chosen, _what(field))

    def _new_names(self, axis: int, names: Iterable[str] | None, new: range) -> tuple[str, ...]:
        taken = self._place_of(axis)
        given = as_names(names, len(new), "names")
        if given is not None:
            for name in given:
                if name in taken:
                    raise ModelError(f"there is already a {_LINE[axis]} named {name!r}")
            return given
        made: list[str] = []
        number = new.start
        while len(made) < len(new):
            if (name := f"{'rx'[axis]}{number}") not in taken:
                made.append(name)
            number += 1
        return tuple(made)

    def _block(self, axis: int, matrix: Any) -> ColumnMatrix:
        """New lines as a matrix. A vector, or a mapping from the crossing lines, is one line."""
        across = 1 - axis
        length = self.model.shape[across]
        if not isinstance(matrix, np.ndarray) and not hasattr(matrix, "tocsc"):
            if (keys := self._crossing_keys(across, matrix)) is not None:
                table = as_floats(matrix, "matrix")
                table = np.atleast_2d(table.T if axis else table)
                matrix = np.zeros((len(table), length))
                matrix[:, self._select_once(across, keys)] = table
                matrix = matrix.T if axis else matrix
            elif isinstance(matrix, Mapping):
                entries, matrix = matrix, np.zeros(length)
                chosen = self._select_once(across, list(entries))
                matrix[chosen] = as_costs(list(entries.values()), len(chosen), "matrix")
            matrix = as_floats(matrix, "matrix")
        if len(matrix.shape) == 1:
            matrix = matrix.reshape((matrix.shape[0], 1) if axis else (1, matrix.shape[0]))
        block = ColumnMatrix.from_data(matrix)
        if block.shape[across] != length:
            raise ModelError(
                f"matrix has shape {block.shape}, but new {_LINE[axis]}s need one with "
                f"{length} {_LINE[across]}s, as the model has"
            )
        return block

    def _crossing_keys(self, across: int, matrix: Any) -> list[int | str] | None:
        """The lines that the labels of new ones refer to, or None to go by position."""
        labels = labels_of(matrix, across if getattr(matrix, "ndim", 1) == 2 else 0)
        if labels is None:
            return None
        length, places = self.model.shape[across], self._place_of(across)
        spelt: list[int | str] = list(map(str, labels))
        unknown = [name for name in spelt if name not in places]
        if not unknown:
            return spelt
        if has_text(labels) and len(unknown) < len(spelt):
            raise ModelError(f"there is no {_LINE[across]} named {unknown[0]!r}; {BY_POSITION}")
        are_indices = all(type(label) is int and 0 <= label < length for label in labels)
        return labels if are_indices else None


def _what(field: str) -> str:
    return field.rpartition("_")[2]


def _convert(field: str, given: Any, count: int) -> Floats | float:
    if isinstance(given, (float, int)) and (
        abs(given) < INFINITE_BOUND or (abs(given) == math.inf and field != "costs")
    ):
        return given
    if field == "costs":
        return as_costs(given, count)
    what = _what(field)
    if given is None:
        raise ModelError(f"{what} is None: write {'-' * (what == 'lower')}math.inf for no bound")
    return as_bounds(given, count, what)
