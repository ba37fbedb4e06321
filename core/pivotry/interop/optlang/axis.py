"""The keys by which a model's mirror knows its variables, or its constraints."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from optlang.exceptions import ContainerAlreadyContains

from pivotry.errors import ModelError
from pivotry.interop.mirror import KeyedLines
from pivotry.model.arrays import Floats

# A container renumbers what follows each deletion, so beyond this many it is filled anew.
_FEW = 8


class Axis:
    """Keys are serial numbers: names can change, and SymEngine tells symbols apart by name alone.

    `elements` is in the order of optlang's container.
    """

    lines: KeyedLines

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.keys: dict[str, int] = {}
        self.elements: dict[Any, Any] = {}
        self._count = 0

    def describe(self, key: int) -> str:
        return f"{self.kind} {self.elements[key].name!r}"

    def clash(self, name: str) -> str:
        return f"the model already has a {self.kind} named {name!r}"

    def key(self, element: Any) -> int:
        try:
            return self.keys[element.name]
        except KeyError:
            raise ModelError(f"the model has no {self.kind} named {element.name!r}") from None

    def by_key(self, numbers: Mapping[Any, Any]) -> dict[int, float]:
        return {self.key(element): float(number) for element, number in numbers.items()}

    def keys_of(self, pending: list[Any]) -> list[int]:
        """An unknown element leaves the list, so that it is an error only once."""
        for place, element in enumerate(pending):
            if element.name not in self.keys:
                del pending[place]
                raise LookupError(f"cannot remove {self.kind} {element.name!r}: it is not there")
        return list(dict.fromkeys(map(self.key, pending)))

    def add(self, element: Any, container: Any) -> None:
        if element.name in self.keys:
            raise ContainerAlreadyContains(self.clash(element.name))
        container.append(element)
        self.keys[element.name], self.elements[self._count] = self._count, element
        self._count += 1

    def remove(self, keys: list[int], container: Any) -> None:
        names = [self.elements.pop(key).name for key in keys]
        for name in names:
            del self.keys[name]
        if len(names) > _FEW:
            container.clear()
            container.extend(list(self.elements.values()))
        else:
            for name in names:
                del container[name]

    def value(self, element: Any, vector: Floats | None) -> float | None:
        """An element that came after the solve has NaN."""
        if vector is None:
            return None
        place = self.lines.places.get(self.key(element))
        return math.nan if place is None else float(vector[place])

    def values(self, vector: Floats | None) -> list[Any]:
        if vector is None:
            return [None] * len(self.elements)
        places = [self.lines.places.get(key, -1) for key in self.elements]
        return list(np.append(vector, math.nan)[places].tolist())
