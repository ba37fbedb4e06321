"""The reading of an option, compiled, as a policy in Python may read one at every iteration."""

from __future__ import annotations

from typing import Any

import cython


@cython.cclass
class OptionReader:
    """A descriptor for the entry of `strategy.options` under its `name`, which a subclass sets."""

    def __get__(self, strategy: Any, owner: Any) -> Any:
        option: Any = self
        return option if strategy is None else strategy.options[option.name]
