"""An answer in rational numbers."""

from __future__ import annotations

from decimal import Context
from fractions import Fraction
from typing import Any

import attrs

# Longer numbers are abridged in a repr. Python refuses to print those of over 4,300 digits.
_SHOWN_BITS = 200


@attrs.frozen(repr=False, slots=False)
class Exact:
    """The fields of a `Result` as fractions, with the same order, meaning and signs."""

    objective: Fraction | None = None
    x: tuple[Fraction, ...] | None = None
    duals: tuple[Fraction, ...] | None = None
    ray: tuple[Fraction, ...] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return self._rebuild, tuple(map(_to_hex, attrs.astuple(self, recurse=False)))

    @classmethod
    def _rebuild(cls, *fields: Any) -> Exact:
        return cls(*map(_from_hex, fields))

    def __repr__(self) -> str:
        fields = attrs.asdict(self, recurse=False).items()
        shown = [f"{name} {abridged(value)}" for name, value in fields if value is not None]
        return f"<Exact: {', '.join(shown) or 'empty'}>"


def coprime_fraction(numerator: Any, denominator: Any) -> Fraction:
    """A fraction that is known to be in lowest terms. Internal.

    The constructor would take their gcd again, which for long numbers costs more than the solve.
    """
    fraction: Any = object.__new__(Fraction)
    fraction._numerator, fraction._denominator = int(numerator), int(denominator)
    return fraction  # type: ignore[no-any-return]


def abridged(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"of length {len(value)}"
    if max(abs(value.numerator), value.denominator).bit_length() <= _SHOWN_BITS:
        return str(value)
    return f"about {Context(prec=17).divide(value.numerator, value.denominator)}"


def _to_hex(value: Any) -> Any:
    """Hexadecimal text has no limit on its length under any protocol of pickle."""
    if isinstance(value, tuple | list):
        return tuple(map(_to_hex, value))
    return None if value is None else f"{value.numerator:x}/{value.denominator:x}"


def _from_hex(text: Any) -> Any:
    if isinstance(text, tuple):
        return tuple(map(_from_hex, text))
    return None if text is None else coprime_fraction(*(int(n, 16) for n in text.split("/")))


# The name in released pickles.
_unpickled = Exact._rebuild
