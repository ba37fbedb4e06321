"""The rows, or the columns, of a model as labelled data refer to them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, zip_longest
from typing import Any

import numpy as np

from pivotry.errors import ModelError
from pivotry.model.labels import (
    BY_POSITION,
    LINE,
    REPEATED,
    Kept,
    Labels,
    Order,
    has_text,
    is_labelled,
)
from pivotry.model.remarks import Remarks


class Directory:
    """The labels that the lines were given come first, and then their names.

    Among labels, a line that came without one goes by its name.
    """

    def __init__(self, axis: int, names: Sequence[str], kept: tuple[Kept, ...]) -> None:
        self._axis, self._size = axis, len(names)
        self._labelled = [
            Order((name if key is None else key for key, name in zip_longest(keys, names)), levels)
            for keys, levels in kept
        ]
        self.orders = [*self._labelled, Order(names)]

    def find(self, key: str, remarks: Remarks) -> int | None:
        """The line with this name, or else with this label."""
        line = LINE[self._axis]
        named = self.orders[-1].places.get(key)
        labelled = next((o.places[key] for o in self._labelled if key in o.places), named)
        if named is None and labelled == REPEATED:
            raise ModelError(f"several {line}s have the label {key!r}")
        if named is not None and labelled != named:
            remarks.doubt(
                f"{key!r} is taken as the name of {line} {named}, though it is also the label of "
                f"another; give the labels as {line}_names to make them the names"
            )
        return labelled if named is None else named

    def selection(self, selection: Any, across: Directory, remarks: Remarks) -> Any:
        """A mask in the order of the lines, or the lines that a pandas Index has the labels of."""
        if not is_labelled(selection):
            labels = Labels.of_index(selection, "the selection")
            if not self._labelled or _is_mask(selection):
                return selection
            lines = labels.lines(self.orders, LINE[self._axis], remarks)
            return selection if lines is None else lines
        if not _is_mask(selection):
            return selection
        return self.values(selection, "the mask", slice(None), range(self._size), across, remarks)

    def values(
        self,
        given: Any,
        what: str,
        selection: Any,
        chosen: Sequence[int],
        across: Directory,
        remarks: Remarks,
    ) -> Any:
        """Labelled values, in the order of the lines that `selection` chose."""
        labels = Labels.of(given, what)
        if labels is None or not labels.values:
            return given
        beside = None if _is_mask(selection) else Labels.of(selection, "the selection")
        if beside is not None and beside.values == labels.values:
            return given  # two columns of one table
        table = [] if beside is None or beside.is_default else [beside.order()]
        if len(labels.values) == len(chosen) and labels.are_among(table):
            entries = labels.entries_for(range(len(chosen)), table, remarks)
            return given if entries is None else given.take(entries)
        entries = labels.entries_for(chosen, self.orders, remarks)
        # Beside names, integer labels may be the rows of the user's table, and are not our indices.
        by_name = has_text(np.asarray(selection, object).ravel().tolist())
        if entries is None and not labels.is_default:
            entries = None if by_name else labels.entries_by_number(chosen)
            if entries is None and (labels.is_text or (self._labelled and not by_name)):
                self._pass_over(labels, across, remarks)
        elif (
            by_name
            and entries not in (None, list(range(len(labels.values))))
            and len(labels.values) == len(chosen)
            and isinstance(labels.values[0], int)
            and not labels.are_among(self.orders[-1:])
        ):
            remarks.doubt(f"{what} stands beside names, but goes by its labels; {BY_POSITION}")
        return given if entries is None else given.take(entries)

    def lines(self, labels: Labels, across: Directory, remarks: Remarks) -> list[int] | None:
        """The lines that the labels of coefficients refer to, or None to go by position."""
        if labels.is_default:
            return labels.entries_for(range(self._size), self._labelled, remarks)
        if (lines := labels.lines(self.orders, LINE[self._axis], remarks)) is not None:
            return lines
        if all(type(label) is int and 0 <= label < self._size for label in labels.values):
            return labels.values
        if labels.is_text or self._labelled:
            self._pass_over(labels, across, remarks)
        return None

    def _pass_over(self, labels: Labels, across: Directory, remarks: Remarks) -> None:
        if self._labelled:
            labels.refuse_crossed(self._axis, across.orders)
        labels.pass_over(remarks)


def extended(kept: tuple[Kept, ...], size: int, new: tuple[Kept, ...]) -> tuple[Kept, ...]:
    """The labels of `size` lines, and then those of new ones."""
    none: Kept = (), ()
    return tuple(
        (keys + (None,) * (size - len(keys)) + more, levels or new_levels)
        for (keys, levels), (more, new_levels) in zip_longest(kept, new, fillvalue=none)
    )


def thinned(kept: tuple[Kept, ...], stays: list[bool]) -> tuple[Kept, ...]:
    left = ((tuple(compress(keys, stays)), levels) for keys, levels in kept)
    return tuple(labels for labels in left if any(key is not None for key in labels[0]))


def _is_mask(selection: Any) -> bool:
    """pandas may hold truth values as objects."""
    entries = np.asarray(selection, object).ravel()
    return len(entries) > 0 and all(isinstance(entry, bool | np.bool_) for entry in entries)
