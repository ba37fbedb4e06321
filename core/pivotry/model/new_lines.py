"""Labelled data for rows or columns that do not exist yet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from pivotry.model.labels import Kept, Labels, Order, is_labelled, refuse_transposed
from pivotry.model.remarks import Remarks


class NewLines:
    """Puts the data of some new rows, or of some new columns, in one order.

    That is the order of their names, or else of the first data that have labels. Labels that share
    nothing with those before them go by position, and later data may then refer to either.
    """

    def __init__(
        self, axis: int, names: Iterable[str] | None, remarks: Remarks, kept: Iterable[Kept] = ()
    ) -> None:
        self.names = names  # to use in place of the argument, which may be an iterator
        self._axis, self._remarks = axis, remarks
        self._labelled = [Order(*labels) for labels in kept]
        self._named: list[Order] = []
        self._numbered = False  # whether some data had the default index
        if isinstance(names, Iterable) and not isinstance(names, str):
            self.names = list(names)
            self._named.append(Order(map(str, self.names)))
            self.align(names, "names", are_names=True)

    @property
    def kept(self) -> tuple[Kept, ...]:
        return tuple((order.keys, order.levels) for order in self._labelled)

    def align_matrix(self, matrix: Any) -> Any:
        if getattr(matrix, "ndim", 1) != 2:
            return matrix
        refuse_transposed(matrix, self._axis, self._labelled + self._named, self._remarks)
        return self.align(matrix, "matrix", self._axis)

    def align(self, data: Any, what: str, axis: int = 0, *, are_names: bool = False) -> Any:
        labels = Labels.of(data, what, axis)
        if labels is None:
            return data
        lines = range(len(labels.values))
        # Data of another length are left for the check of shapes.
        known = self._labelled if are_names else self._labelled + self._named
        orders = [order for order in known if len(order.keys) == len(lines)]
        entries = labels.entries_for(lines, orders, self._remarks)
        if entries is None and self._numbered:
            entries = labels.entries_by_number(lines)
        if entries is not None:
            if not self._labelled and not self._numbered:
                self._labelled.append(labels.order(entries))
            return data if entries == list(lines) else data.take(entries, axis=axis)
        if labels.is_default:
            self._numbered = True
            return data
        if self._labelled or (known and labels.is_text):
            labels.pass_over(self._remarks)
        self._labelled.append(labels.order())
        return data

    def check_against(self, matrix: Any, data: Any, what: str) -> None:
        """Notice a vector whose labels are on the other axis of a table."""
        labels = Labels.of(data, what)
        own, other = (Labels.of(matrix, "matrix", axis) for axis in (self._axis, 1 - self._axis))
        if labels is None or own is None or other is None or labels.is_default:
            return
        if any(map(labels.keys_in, [own.order(), *self._named])):
            return
        if not own.is_default:
            labels.refuse_crossed(self._axis, [other.order()])
        elif not other.is_default and labels.are_among([other.order()]):
            labels.pass_over(self._remarks)


def as_table(matrix: Sequence[Any], remarks: Remarks) -> Any:
    """A DataFrame for a list of rows that has Series in it, whose labels NumPy would ignore."""
    if any(getattr(row, "ndim", 1) != 1 or not hasattr(row, "__len__") for row in matrix):
        return matrix
    if len(set(map(len, matrix))) > 1:
        return matrix  # Both are left for the check of shapes.
    import pandas

    columns = NewLines(1, None, remarks)
    rows = [columns.align(row, f"matrix[{i}]") for i, row in enumerate(matrix)]
    indexes = [row.index for row in rows if is_labelled(row)]
    index = next((one for one in indexes if not Labels.of_index(one, "").is_default), None)
    names = [getattr(row, "name", None) for row in rows]
    named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    return pandas.DataFrame(list(map(list, rows)), names if named else None, index, dtype=object)
