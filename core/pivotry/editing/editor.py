"""A model under change. Each change makes a new `Model`, which shares what it can with the last."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import compress
from operator import is_not
from typing import Any

import numpy as np

from pivotry.editing.directory import Directory, extended, thinned
from pivotry.editing.selection import Places, Selection, select
from pivotry.errors import ModelError
from pivotry.model.arrays import (
    Floats,
    Ints,
    as_bounds,
    as_constant,
    as_costs,
    as_floats,
    as_sense,
    frozen,
)
from pivotry.model.kernels import any_labelled, any_labelled_row, extend, extend_origin
from pivotry.model.labels import LINE, Kept, Labels, is_labelled, refuse_transposed
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model, as_names
from pivotry.model.new_lines import NewLines, as_table
from pivotry.model.remarks import Remarks
from pivotry.model.rounding import WHOLE_LIMIT

ROW, COLUMN = 0, 1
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
        self._directories: list[tuple[tuple[Any, ...], Directory] | None] = [None, None]

    def mark(self) -> None:
        self.origins = [None, None]

    def assign(self, axis: int, selection: Selection, values: Mapping[str, Any]) -> None:
        """Set some entries of the vectors that `values` names."""
        remarks = Remarks()
        chosen: int | Places
        if type(selection) is int and 0 <= selection < self.model.shape[axis]:
            chosen, count = selection, 1
        else:
            chosen = self._select_once(axis, selection, remarks)
            count = len(chosen)
        fields: dict[str, Any] = {}
        for field, given in values.items():
            if is_labelled(given):
                lines, across = np.ravel(chosen).tolist(), self._directory(1 - axis)
                directory = self._directory(axis)
                given = directory.values(given, _what(field), selection, lines, across, remarks)
            vector = getattr(self.model, field).copy()
            entries = _convert(field, given, count, remarks)
            if isinstance(entries, np.ndarray):
                vector.put(chosen, entries)
            else:
                vector[chosen] = entries
            fields[field] = frozen(vector)
        if remarks.warnings or remarks.rounded:
            fields |= self._remarked(remarks)
        self.model = self.model._with(**fields)

    def set_objective(self, maximize: bool, constant: float) -> None:
        remarks = Remarks()
        fields = {"maximize": as_sense(maximize), "constant": as_constant(constant, remarks)}
        if remarks.rounded:
            fields |= self._remarked(remarks)
        self.model = self.model._with(**fields)

    def add(
        self, axis: int, matrix: Any, values: Mapping[str, Any], names: Iterable[str] | None
    ) -> range:
        model = self.model
        rows, columns = model.shape
        size = columns if axis else rows
        names = [names] if isinstance(names, str) else names
        remarks = Remarks()
        fields: dict[str, Any] = {}
        if any_labelled_row(matrix):
            matrix = as_table(matrix, remarks)
        if any_labelled(matrix, *values.values()):
            lines = NewLines(axis, names, remarks)
            matrix = lines.align_matrix(matrix)
            values = {field: lines.align(given, _what(field)) for field, given in values.items()}
            names = lines.names
            if kept := lines.kept:
                fields["_labels"] = self._labels_with(
                    axis, extended(model._labels[axis], size, kept)
                )
        if axis == COLUMN and type(matrix) is np.ndarray and matrix.shape == (rows,):
            # Column generation comes here at every step.
            grown = model.columns.beside_vector(as_costs(matrix, rows, "matrix", remarks))
        else:
            grown = (model.columns.beside if axis else model.columns.above)(
                self._block(axis, matrix, remarks)
            )
        count = grown.shape[axis] - size
        fields["_matrix"] = grown
        for field, given in values.items():
            tail = _convert(field, given, count, remarks)
            fields[field] = extend(getattr(model, field), tail, count)
        if axis == COLUMN:
            marks = fields["integer"] = np.zeros(size + count, _MARK)
            if model.integer_count:
                marks[:size] = model.integer
            frozen(marks)
        new = range(size, size + count)
        unnamed = names is None and getattr(model, _NAMES[axis]) is None
        fresh = () if unnamed else self._new_names(axis, names, new)
        if remarks.warnings or remarks.rounded:
            fields |= self._remarked(remarks)
        if unnamed:
            self._places[axis] = None
        else:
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
        remarks = Remarks()
        kept[self._select(axis, selection, remarks)] = False
        fields = self._remarked(remarks) if remarks.warnings else {}
        if kept.all():
            return
        fields |= {field: frozen(getattr(model, field)[kept]) for field in _VECTORS[axis]}
        if labels := model._labels[axis]:
            fields["_labels"] = self._labels_with(axis, thinned(labels, kept.tolist()))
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

    def _directory(self, axis: int) -> Directory:
        """Made again when lines have come or gone, which always changes their number or names."""
        model = self.model
        state = model.shape[axis], getattr(model, _NAMES[axis]), model._labels[axis]
        made = self._directories[axis]
        if made is None or made[0][0] != state[0] or any(map(is_not, made[0][1:], state[1:])):
            made = self._directories[axis] = state, Directory(axis, self._names(axis), state[2])
        return made[1]

    def _select(self, axis: int, selection: Any, remarks: Remarks) -> Places:
        if hasattr(selection, "nunique"):  # a Series or an Index
            across = self._directory(1 - axis)
            selection = self._directory(axis).selection(selection, across, remarks)

        def find(name: str) -> int | None:
            if self.model._labels[axis]:
                return self._directory(axis).find(name, remarks)
            return self._place_of(axis).get(name)

        return select(selection, self.model.shape[axis], LINE[axis], find)

    def _select_once(self, axis: int, selection: Selection, remarks: Remarks) -> Places:
        chosen = self._select(axis, selection, remarks)
        if len(chosen) > 1 and (counts := np.bincount(chosen)).max() > 1:
            raise ModelError(f"{LINE[axis]} {self._names(axis)[counts.argmax()]!r} is given twice")
        return chosen

    def _labels_with(self, axis: int, kept: tuple[Kept, ...]) -> tuple[tuple[Kept, ...], ...]:
        rows, columns = self.model._labels
        return (rows, kept) if axis else (kept, columns)

    def _remarked(self, remarks: Remarks) -> dict[str, Any]:
        """The fields that keep them. A warning may be set to raise, so nothing has changed yet."""
        model = self.model
        warnings = remarks.give_out(model.warnings)
        return {"warnings": warnings, "_rounded": model._rounded or remarks.rounded}

    def _new_names(self, axis: int, names: Iterable[str] | None, new: range) -> tuple[str, ...]:
        taken = self._place_of(axis)
        given = as_names(names, len(new), "names")
        if given is not None:
            for name in given:
                if name in taken:
                    raise ModelError(f"there is already a {LINE[axis]} named {name!r}")
            return given
        made: list[str] = []
        number = new.start
        while len(made) < len(new):
            if (name := f"{'rx'[axis]}{number}") not in taken:
                made.append(name)
            number += 1
        return tuple(made)

    def _block(self, axis: int, matrix: Any, remarks: Remarks) -> ColumnMatrix:
        """New lines as a matrix. A vector, or a mapping from the crossing lines, is one line."""
        across = 1 - axis
        length = self.model.shape[across]
        if not isinstance(matrix, np.ndarray) and not hasattr(matrix, "tocsc"):
            if (keys := self._crossing_keys(across, matrix, remarks)) is not None:
                table = as_floats(matrix, "matrix", remarks)
                table = np.atleast_2d(table.T if axis else table)
                matrix = np.zeros((len(table), length))
                matrix[:, self._select_once(across, keys, remarks)] = table
                matrix = matrix.T if axis else matrix
            elif isinstance(matrix, Mapping):
                entries, matrix = matrix, np.zeros(length)
                chosen = self._select_once(across, list(entries), remarks)
                matrix[chosen] = as_costs(list(entries.values()), len(chosen), "matrix", remarks)
            matrix = as_floats(matrix, "matrix", remarks)
        if len(matrix.shape) == 1:
            matrix = matrix.reshape((matrix.shape[0], 1) if axis else (1, matrix.shape[0]))
        block = ColumnMatrix.from_data(matrix, "matrix", remarks)
        if block.shape[across] != length:
            raise ModelError(
                f"matrix has shape {block.shape}, but new {LINE[axis]}s need one with "
                f"{length} {LINE[across]}s, as the model has"
            )
        return block

    def _crossing_keys(self, across: int, matrix: Any, remarks: Remarks) -> list[int] | None:
        """The lines that the labels of new ones refer to, or None to go by position."""
        if not is_labelled(matrix):
            return None
        directory = self._directory(across)
        refuse_transposed(matrix, across, directory.orders, remarks)
        labels = Labels.of(matrix, "matrix", across if matrix.ndim == 2 else 0)
        return labels and directory.lines(labels, self._directory(1 - across), remarks)


def _what(field: str) -> str:
    return field.rpartition("_")[2]


def _convert(field: str, given: Any, count: int, remarks: Remarks) -> Floats | float:
    if isinstance(given, (float, int)) and (
        abs(given) < WHOLE_LIMIT or (abs(given) == math.inf and field != "costs")
    ):
        return given
    if field == "costs":
        return as_costs(given, count, "costs", remarks)
    what = _what(field)
    if given is None:
        raise ModelError(f"{what} is None: write {'-' * (what == 'lower')}math.inf for no bound")
    return as_bounds(given, count, what, remarks)
