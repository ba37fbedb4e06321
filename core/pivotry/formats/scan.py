"""What the compiled readers share: numbers, a table of names, and a list of matrix entries.

The text is UTF-8 in a `bytes` object. Its only NUL is the one that Python puts after the end,
so every scan stops there without counting.
"""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.math import fma, isfinite
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.pivotry.memory import Arena, copy_doubles, copy_ints

from pivotry.formats import limits
from pivotry.formats.faults import LineError, quote
from pivotry.model.arrays import Floats, Ints

# Integers up to 2**53 and powers of ten up to 1e22 are exact in a double, so their product or
# quotient is rounded once, and so correctly (Clinger's fast path).
EXACT_INTEGER = cython.declare(cython.ulonglong, 2**53)
EXACT_POWER = 22
# The digits of a double's print are fewer than this has.
LONG_INTEGER = cython.declare(cython.ulonglong, 10**17)
_CONSTANTS = cython.declare(Arena, Arena())
POWERS_OF_TEN = _CONSTANTS.doubles(EXACT_POWER + 1)
for _power, _exact in enumerate(float(f"1e{k}") for k in range(EXACT_POWER + 1)):
    POWERS_OF_TEN[_power] = _exact

GOLDEN_RATIO = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
SHORT_NAME = cython.declare(cython.int, 8)
# Often enough that Ctrl-C is prompt in a huge file.
ENTRIES_PER_SIGNAL_CHECK = cython.declare(cython.int, 1 << 16)
MAX_NAME_BYTES = cython.declare(cython.int, limits.MAX_NAME_BYTES)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_digit(byte: cython.char) -> cython.bint:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scaled(mantissa: cython.longlong, exponent: cython.longlong) -> cython.double:
    """The mantissa times an exact power of ten, correctly rounded, or -1 if too near a tie."""
    power: cython.double = POWERS_OF_TEN[max(exponent, -exponent)]
    high: cython.double = mantissa
    size: cython.double = high / power if exponent < 0 else high * power
    if mantissa <= cython.cast(cython.longlong, EXACT_INTEGER):
        return size
    # The inner `fma` is exact, so `rest` is what `size` lacks, but for two roundings of its own.
    low: cython.double = mantissa - cython.cast(cython.longlong, high)
    rest: cython.double
    if exponent < 0:
        rest = (fma(-size, power, high) + low) / power
    else:
        rest = fma(low, power, fma(high, power, -size))
    below: cython.double = size + rest * (1 - 1e-14)
    return below if below == size + rest * (1 + 1e-14) else -1.0


def scan_number(
    text: cython.p_const_char, value: cython.p_double, fortran: cython.bint
) -> cython.int:
    """Read the decimal number that `text` starts with. Return its length, or 0 if there is none.

    With `fortran`, the exponent may start with D.
    """
    at: cython.int = text[0] == ord("-") or text[0] == ord("+")
    mantissa: cython.ulonglong = 0
    digits: cython.int = 0
    point: cython.int = -1
    while True:
        if _is_digit(text[at]):
            if mantissa <= LONG_INTEGER:
                mantissa = 10 * mantissa + (text[at] - ord("0"))
            digits += 1
        elif text[at] == ord(".") and point < 0:
            point = digits
        else:
            break
        at += 1
    if digits == 0:
        return 0

    exponent: cython.longlong = 0
    letter: cython.int = text[at] | 32
    if letter == ord("e") or (fortran and letter == ord("d")):
        sign: cython.char = text[at + 1]
        first: cython.int = at + 1 + (sign == ord("-") or sign == ord("+"))
        if _is_digit(text[first]):
            at = first
            while _is_digit(text[at]):
                if exponent < cython.cast(cython.longlong, EXACT_INTEGER):
                    exponent = 10 * exponent + (text[at] - ord("0"))
                at += 1
            if sign == ord("-"):
                exponent = -exponent
    if point >= 0:
        exponent -= digits - point

    size: cython.double = -1.0
    if mantissa <= LONG_INTEGER and -EXACT_POWER <= exponent <= EXACT_POWER:
        size = _scaled(mantissa, exponent)
    if size >= 0:
        value[0] = -size if text[0] == ord("-") else size
    elif at > MAX_NAME_BYTES:
        return 0
    elif fortran and letter == ord("d"):
        value[0] = float(PyUnicode_DecodeUTF8(text, at, cython.NULL).lower().replace("d", "e"))
    else:
        end: cython.p_char = cython.NULL
        value[0] = PyOS_string_to_double(text, cython.address(end), cython.NULL)
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _hash(text: cython.p_const_char, size: cython.int, state: cython.ulonglong) -> cython.ulonglong:
    """Every step can be undone, so two names of one size up to `SHORT_NAME` never collide."""
    word: cython.ulonglong = 0
    at: cython.int = 0
    while at + 8 <= size:
        memcpy(cython.address(word), text + at, 8)
        state = (state ^ word) * GOLDEN_RATIO
        state ^= state >> 32
        at += 8
    word = 0
    while at < size:
        word = word << 8 | cython.cast(cython.uchar, text[at])
        at += 1
    state = (state ^ word) * GOLDEN_RATIO
    state = (state ^ state >> 32) * GOLDEN_RATIO
    return state ^ state >> 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _number_in(slot: cython.p_ulonglong) -> cython.int:
    return cython.cast(cython.int, cython.cast(cython.uint, slot[1])) - 1


class Names:
    """Numbers the names in a text as they first appear. A name is an offset and a size.

    `spans` holds that pair for each name. `slots` is an open hash table, at most half full, of
    pairs: the hash code, and a word with the name's size above its number plus one. So a short
    name is found with one miss of the cache, and no look at the text.
    """

    def __init__(self, text: bytes) -> None:
        self.arena = Arena()
        self.owner = text
        self.text = cython.cast(cython.p_const_char, text)
        self.spans: cython.p_int = cython.NULL
        self.slots: cython.p_ulonglong = cython.NULL
        self.mask = 1
        # It differs between processes, so no file can be made to collide. The order never does.
        self.seed = hash("names") & 0x7FFFFFFFFFFFFFFF
        self.count = 0
        self.grow()

    def matches(self, index: cython.int, begin: cython.int, size: cython.int) -> cython.bint:
        span = self.spans + 2 * index
        return span[1] == size and memcmp(self.text + span[0], self.text + begin, size) == 0

    def slot_of(
        self, begin: cython.int, size: cython.int, code: cython.ulonglong
    ) -> cython.p_ulonglong:
        """The slot that holds this name, or the empty one where it belongs."""
        position: cython.size_t = code & self.mask
        while True:
            slot = self.slots + 2 * position
            if slot[1] == 0 or (
                slot[0] == code
                and cython.cast(cython.int, slot[1] >> 32) == size
                and (size <= SHORT_NAME or self.matches(_number_in(slot), begin, size))
            ):
                return slot
            position = (position + 1) & self.mask

    def find(self, begin: cython.int, size: cython.int) -> cython.int:
        """The name's number, or -1."""
        return _number_in(self.slot_of(begin, size, _hash(self.text + begin, size, self.seed)))

    def add(self, begin: cython.int, size: cython.int) -> cython.int:
        """The name's number, which is the next one if the name is new."""
        if 2 * cython.cast(cython.size_t, self.count) > self.mask:
            self.grow()
        code = _hash(self.text + begin, size, self.seed)
        slot = self.slot_of(begin, size, code)
        if slot[1] == 0:
            if size > MAX_NAME_BYTES:
                raise LineError(
                    self.owner.count(b"\n", 0, begin) + 1,
                    f"found a name of {size:,} bytes, over the limit of {MAX_NAME_BYTES:,}",
                )
            self.spans[2 * self.count] = begin
            self.spans[2 * self.count + 1] = size
            self.count += 1
            slot[0] = code
            slot[1] = cython.cast(cython.ulonglong, size) << 32 | self.count
        return _number_in(slot)

    def grow(self) -> cython.int:
        size: cython.size_t = self.mask + 1
        self.spans = self.arena.resize_ints(self.spans, 2 * size)
        old = self.slots
        block = self.arena.allocate(4 * size * cython.sizeof(cython.ulonglong))
        self.slots = cython.cast(cython.p_ulonglong, block)
        self.mask = 2 * size - 1
        if old == cython.NULL:
            return 0
        for k in range(size):
            if old[2 * k + 1] != 0:
                slot = self.slot_of(0, -1, old[2 * k])  # no name has this size
                slot[0] = old[2 * k]
                slot[1] = old[2 * k + 1]
        self.arena.release(old)
        return 0

    def strings(self) -> list[str]:
        return [
            PyUnicode_DecodeUTF8(self.text + self.spans[2 * k], self.spans[2 * k + 1], cython.NULL)
            for k in range(self.count)
        ]


class Entries:
    """Coefficients in any order, each with the line that gave it."""

    def __init__(self) -> None:
        self.arena = Arena()
        self.rows: cython.p_int = cython.NULL
        self.columns: cython.p_int = cython.NULL
        self.lines: cython.p_int = cython.NULL
        self.values: cython.p_double = cython.NULL
        self.count = 0
        self.capacity = 0

    def add(
        self, row: cython.int, column: cython.int, value: cython.double, line: cython.int
    ) -> cython.int:
        if self.count % ENTRIES_PER_SIGNAL_CHECK == 0:
            PyErr_CheckSignals()
        if self.count == self.capacity:
            self.capacity += self.capacity // 2 + 1
            self.rows = self.arena.resize_ints(self.rows, self.capacity)
            self.columns = self.arena.resize_ints(self.columns, self.capacity)
            self.lines = self.arena.resize_ints(self.lines, self.capacity)
            self.values = self.arena.resize_doubles(self.values, self.capacity)
        self.rows[self.count] = row
        self.columns[self.count] = column
        self.lines[self.count] = line
        self.values[self.count] = value
        self.count += 1
        return 0

    def sort(self, order: cython.p_int, keys: cython.p_int, size: cython.int) -> cython.p_int:
        """A stable counting sort of `order`, which it releases. NULL is the order of arrival."""
        place = self.arena.ints(size + 1)
        result = self.arena.ints(self.count)
        for k in range(self.count):
            place[keys[k] + 1] += 1
        for key in range(size):
            place[key + 1] += place[key]
        for k in range(self.count):
            entry: cython.int = k if order == cython.NULL else order[k]
            result[place[keys[entry]]] = entry
            place[keys[entry]] += 1
        self.arena.release(place)
        self.arena.release(order)
        return result

    def by_columns(
        self,
        row_names: list[str],
        column_names: list[str],
        add: Callable[[float, float, int], float] | None,
    ) -> tuple[Ints, Ints, Floats]:
        """Compressed columns, zeros included. Repeats are summed by `add`, or must agree.

        This empties the collection.
        """
        n: cython.int = len(column_names)
        order = self.sort(self.sort(cython.NULL, self.rows, len(row_names)), self.columns, n)
        start = self.arena.ints(n + 1)
        index = order  # entry k is read before place k is written
        value = self.arena.doubles(self.count)
        size: cython.int = 0
        for k in range(self.count):
            entry = order[k]
            row, column, new = self.rows[entry], self.columns[entry], self.values[entry]
            if start[column + 1] == 0 or index[size - 1] != row:
                index[size] = row
                value[size] = new
                start[column + 1] += 1
                size += 1
            elif add is not None and isfinite(value[size - 1] + new):
                value[size - 1] = add(value[size - 1], new, self.lines[entry])
            elif add is not None or value[size - 1] != new:
                raise LineError(
                    self.lines[entry],
                    f"found {new!r} for column {quote(column_names[column])} in row "
                    f"{quote(row_names[row])}, which has {value[size - 1]!r} already; "
                    + ("expected a finite sum" if add else "expected one value"),
                )
        for j in range(n):
            start[j + 1] += start[j]
        # Reading sets the peak memory of many solves, so nothing outlives its use.
        self.arena.release(self.rows)
        self.arena.release(self.columns)
        self.arena.release(self.lines)
        self.arena.release(self.values)
        compressed = copy_ints(start, n + 1), copy_ints(index, size), copy_doubles(value, size)
        self.__init__()  # type: ignore[misc]
        return compressed
