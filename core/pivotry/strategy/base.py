"""What the four kinds of strategy share: a name and options."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

import cython  # noqa: F401

if TYPE_CHECKING:
    pass


class Strategy:
    """A named, configurable part of the solver."""

    name: ClassVar[str] = ""

    def __cinit__(self) -> None:
        self.options: dict[str, Any] = {}

    def __init__(self, **options: Any) -> None:
        self.options = options
