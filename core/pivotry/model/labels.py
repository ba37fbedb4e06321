"""The labels of a pandas Series or DataFrame, which are told by their attributes.

Text labels are names, unless none of them names anything. The default index 0, 1, 2 ... is no
labels at all. Other labels, such as integers or dates, are followed where they all fit. Data whose
labels are not followed go by position.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Sequence
from typing import Any

from pivotry.errors import ModelError

BY_POSITION = "to go by position, give .to_numpy()"


def is_labelled(data: Any) -> bool:
    return hasattr(data, "iloc")


def labels_of(data: Any, axis: int = 0) -> list[Any] | None:
    if not is_labelled(data) or axis >= data.ndim:
        return None
    labels: list[Any] = data.axes[axis].tolist()
    return None if labels == list(range(len(labels))) else labels


def has_text(labels: Sequence[Hashable]) -> bool:
    return any(isinstance(label, str) for label in labels)


def by_name(data: Any, names: Sequence[str], known: Container[str], what: str) -> Any:
    """The entries with these names, in this order, if the labels refer to the `known` names."""
    labels = labels_of(data) or []
    spelt = list(map(str, labels))
    if any(name in known for name in spelt) and (has_text(labels) or set(spelt).issuperset(names)):
        return _take(data, spelt, names, what, 0)
    return data


def by_number(data: Any, numbers: Sequence[int], what: str) -> Any:
    """The entries in the order of `numbers`, if the labels are just those."""
    labels = labels_of(data) or []
    if labels and len(labels) == len(numbers) and set(labels) == set(numbers):
        return _take(data, labels, numbers, what, 0)
    return data


class NewLines:
    """Puts the data of some new rows, or of some new columns, in one order.

    That is the order of their names, or else of the first data that have such labels. Labels that
    share nothing with those before them go by position, as when the names replace them.
    """

    def __init__(self, names: Iterable[str] | None) -> None:
        self.names = names  # to use in place of the argument, which may be an iterator
        self._orders: list[list[str]] = []
        if isinstance(names, Iterable) and not isinstance(names, str):
            self.names = list(names)
            self._orders.append(list(map(str, self.names)))

    def align(self, data: Any, what: str, axis: int = 0) -> Any:
        labels = labels_of(data, axis)
        if labels is None:
            return data
        spelt = list(map(str, labels))
        known = set(spelt)
        for order in self._orders:
            fits = not known.isdisjoint(order) if has_text(labels) else known == set(order)
            # Data of another length are left for the check of shapes.
            if fits and len(order) == len(spelt):
                return _take(data, spelt, order, what, axis)
        self._orders.append(spelt)
        return data


def _take(data: Any, labels: list[Any], wanted: Sequence[Hashable], what: str, axis: int) -> Any:
    if labels == list(wanted):
        return data
    place = {label: k for k, label in enumerate(labels)}
    if len(place) < len(labels):
        repeated = Counter(labels).most_common(1)[0][0]
        raise ModelError(f"the labels of {what} repeat {repeated!r}; {BY_POSITION}")
    if len(set(wanted)) < len(wanted):
        raise ModelError(f"{what} cannot be matched to labels that repeat; {BY_POSITION}")
    try:
        return data.take([place[label] for label in wanted], axis=axis)
    except KeyError as error:
        raise ModelError(f"the labels of {what} lack {error}; {BY_POSITION}") from None
