"""The labels of a pandas Series or DataFrame, and the rows or columns that they refer to.

Text labels are followed, or are an error, unless none of them refers to anything. Other labels,
such as integers or dates, are followed where they all fit. The default index 0, 1, 2 ... is no
labels at all. pandas objects are told by their attributes, so that pandas is not imported.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

from pivotry.errors import ModelError
from pivotry.model.remarks import Remarks

BY_POSITION = "to go by position, give .to_numpy()"
LINE = ("row", "column")
REPEATED = -1
# Beyond this many levels there are too many orders of them to try.
_MOST_LEVELS = 5

# What a model keeps of some labels, in plain types for its pickles: the key of each line, and the
# names of the levels. A line that has no label has None, or comes after the last key.
Kept: TypeAlias = tuple[tuple[str | None, ...], tuple[str, ...]]


def is_labelled(data: Any) -> bool:
    return hasattr(data, "iloc")


def has_text(labels: Iterable[object]) -> bool:
    """The tuples of a MultiIndex count as text: they are never the mere numbers of a table."""
    return any(isinstance(label, (str, bytes, tuple)) for label in labels)


class Order:
    """One key for each row, or for each column: the names, or a set of labels."""

    def __init__(self, keys: Iterable[str | None], levels: tuple[str, ...] = ()) -> None:
        self.keys, self.levels = tuple(keys), levels

    @cached_property
    def places(self) -> dict[str, int]:
        places: dict[str, int] = {}
        for k, key in enumerate(self.keys):
            if key is not None:
                places[key] = REPEATED if key in places else k
        return places

    @cached_property
    def alike(self) -> dict[str, list[str]]:
        """The keys, by what is left of them without case and blanks."""
        alike: dict[str, list[str]] = {}
        for key in self.places:
            alike.setdefault(_folded(key), []).append(key)
        return alike


class Labels(NamedTuple):
    """Those of one axis of the argument `what`."""

    values: list[Any]
    levels: tuple[str, ...]
    what: str

    @classmethod
    def of(cls, data: Any, what: str, axis: int = 0) -> Labels | None:
        if not is_labelled(data) or axis >= data.ndim:
            return None
        return cls.of_index(data.axes[axis], what)

    @classmethod
    def of_index(cls, index: Any, what: str) -> Labels:
        return cls(index.tolist(), tuple(_folded(str(name)) for name in index.names), what)

    @property
    def is_default(self) -> bool:
        return self.values == list(range(len(self.values)))

    @property
    def is_text(self) -> bool:
        return has_text(self.values)

    def order(self, entries: Iterable[int] | None = None) -> Order:
        values = self.values if entries is None else [self.values[k] for k in entries]
        return Order(map(_spelt, values), self.levels)

    def keys_in(self, order: Order) -> list[str] | None:
        """The labels as `order` spells them, or None if it has none of them."""
        values, levels = self.values, self.levels
        if levels != order.levels and sorted(set(levels)) == sorted(levels) == sorted(order.levels):
            moves = [levels.index(level) for level in order.levels]
            values = [tuple(value[k] for k in moves) for value in values]
        keys = list(map(_spelt, values))
        if not order.places.keys().isdisjoint(keys):
            return keys
        if not self.is_text:
            return None
        alike = [order.alike.get(_folded(key), [key]) for key in keys]
        for key, found in zip(keys, alike, strict=True):
            if len(found) > 1:
                raise ModelError(f"{key!r} in {self.what} may mean {found[0]!r} or {found[1]!r}")
        keys = [found[0] for found in alike]
        if not order.places.keys().isdisjoint(keys):
            return keys
        # Without the names of the levels, (a, b) and (b, a) may well be different things.
        for value in values:
            if isinstance(value, tuple) and len(value) <= _MOST_LEVELS:
                for turned in permutations(value):
                    if other := order.alike.get(_folded(_spelt(turned))):
                        raise ModelError(
                            f"the levels of {self.what} seem to be in another order, with {value} "
                            f"for {other[0]}: reorder them, or give them the same names"
                        )
        return None

    def are_among(self, orders: Iterable[Order]) -> bool:
        return any(
            (keys := self.keys_in(order)) and all(key in order.places for key in keys)
            for order in orders
        )

    def entries_for(
        self, lines: Sequence[int], orders: Sequence[Order], remarks: Remarks
    ) -> list[int] | None:
        """Which entry belongs to each of these lines, or None if the labels are not followed."""
        if self.is_default:
            numbers = self.order().keys
            for order in orders:
                wanted = tuple(order.keys[k] for k in lines)
                if wanted != numbers and Counter(wanted) == Counter(numbers):
                    self.pass_over(remarks)
            return None

        def match(keys: list[str], order: Order) -> list[int]:
            return self._entries(keys, [order.keys[k] for k in lines])

        return self._follow(orders, match, remarks)

    def lines(self, orders: Sequence[Order], line: str, remarks: Remarks) -> list[int] | None:
        """The line that each label refers to, or None if the labels are not followed."""

        def match(keys: list[str], order: Order) -> list[int]:
            if tuple(keys) == order.keys:
                return list(range(len(keys)))
            for key in keys:
                if key not in order.places:
                    hint = _hint(key, order, "there is")
                    raise ModelError(f"there is no {line} named {key!r}{hint}; {BY_POSITION}")
                if order.places[key] == REPEATED:
                    raise ModelError(f"several {line}s have the label {key!r}; {BY_POSITION}")
            return [order.places[key] for key in keys]

        return self._follow(orders, match, remarks)

    def entries_by_number(self, numbers: Sequence[int]) -> list[int] | None:
        """Which entry has each of these numbers as its label, if the labels are just those."""
        if self.is_default or len(self.values) != len(numbers) or set(self.values) != set(numbers):
            return None
        place = {label: k for k, label in enumerate(self.values)}
        return [place[number] for number in numbers]

    def pass_over(self, remarks: Remarks) -> None:
        remarks.doubt(
            f"{self.what} goes by position, not by its labels, which begin with "
            f"{self.values[0]!r}; if that is meant, give .to_numpy()"
        )

    def refuse_crossed(self, axis: int, across: Iterable[Order]) -> None:
        """For labels that refer to nothing on their own axis."""
        if self.is_text and self.are_among(across):
            raise ModelError(
                f"the labels of {self.what} are those of the {LINE[1 - axis]}s, not of the "
                f"{LINE[axis]}s, as when the matrix is transposed; {BY_POSITION}"
            )

    def _follow(
        self,
        orders: Sequence[Order],
        match: Callable[[list[str], Order], list[int]],
        remarks: Remarks,
    ) -> list[int] | None:
        """Of the orders that fit, the match with the first that knows the most labels."""
        fits, faults = [], []
        for order in orders:
            try:
                if (keys := self.keys_in(order)) is not None:
                    fits.append((sum(key in order.places for key in keys), match(keys, order)))
            except ModelError as fault:
                faults.append(fault)
        if fits:
            most = max(known for known, _ in fits)
            matches = [found for known, found in fits if known == most]
            if any(other != matches[0] for other in matches):
                remarks.doubt(
                    f"the labels of {self.what} fit in two ways, and are taken as the labels that "
                    f"the model was first given, not as its names; {BY_POSITION}"
                )
            return matches[0]
        if faults and self.is_text:
            raise faults[0]
        if faults:
            self.pass_over(remarks)
        return None

    def _entries(self, keys: list[str], wanted: list[str | None]) -> list[int]:
        if keys == wanted:
            return list(range(len(keys)))
        given = Order(keys)
        if len(given.places) < len(keys):
            repeated = Counter(keys).most_common(1)[0][0]
            raise ModelError(f"the labels of {self.what} repeat {repeated!r}; {BY_POSITION}")
        entries = []
        for key in wanted:
            if key is None or key not in given.places:
                hint = _hint(key or "", given, "they have")
                raise ModelError(f"the labels of {self.what} lack {key!r}{hint}; {BY_POSITION}")
            entries.append(given.places[key])
        if len(set(entries)) < len(entries):
            raise ModelError(f"{self.what} cannot be matched to labels that repeat; {BY_POSITION}")
        return entries


def refuse_transposed(matrix: Any, axis: int, orders: Sequence[Order], remarks: Remarks) -> None:
    """Refuse a table whose other axis has the labels that this one should have.

    If this axis has no labels, the table may well be as meant, with one row for each column.
    """
    here, there = Labels.of(matrix, "matrix", axis), Labels.of(matrix, "matrix", 1 - axis)
    if here is None or there is None or there.is_default or not (here.is_text or there.is_text):
        return
    if any(map(here.keys_in, orders)) or not there.are_among(orders):
        return
    fault = (
        f"matrix seems transposed, as its {LINE[1 - axis]}s have the labels of the model's "
        f"{LINE[axis]}s"
    )
    if not here.is_default:
        raise ModelError(f"{fault}: give matrix.T; {BY_POSITION}")
    remarks.doubt(f"{fault}, but goes by position; if that is meant, give .to_numpy()")


def _spelt(label: object) -> str:
    """One missing value turns a whole index of integers into floats."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def _folded(key: str) -> str:
    return "".join(unicodedata.normalize("NFKC", key).casefold().split())


def _hint(key: str, order: Order, verb: str) -> str:
    alike = order.alike.get(_folded(key))
    return f", though {verb} {alike[0]!r}" if alike else ""
