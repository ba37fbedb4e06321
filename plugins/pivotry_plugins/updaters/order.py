"""A pivot order that changes, and the solves with a matrix that is triangular in that order."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.lu.bits import bit, first_bit
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.lu.work import dense, hyper_sparse, line_work, scan_work
from cython.cimports.pivotry.memory import Arena

# Which of a vector's histories belong to the two solves with U, as its .pxd numbers them.
FTRAN_UPPER = cython.declare(cython.int, 1)
BTRAN_UPPER = cython.declare(cython.int, 2)


class PivotOrder:
    """Pivot k is at `place[k]`, and `at` is the inverse, for the places below `end`.

    A pivot that moves to the end leaves a gap, so that the move costs O(1). Gaps and place 0 hold
    the dummy pivot `size`, which lets the loops run without a test for them.

    `value` is a dense vector by pivot, and a two-level bitmap of places is the priority queue of
    its nonzeros. Both are zero between uses.
    """

    def __init__(self, size: cython.int) -> None:
        # The dummy, the pivots, the gaps that may stand, and one move of every pivot.
        room = 1 + 2 * cython.cast(cython.Py_ssize_t, size) + _gap_limit(size)
        words = room // 64 + 1
        self.arena = Arena()
        self.size = size
        self.end = 0
        self.at = self.arena.ints(room)
        self.place = self.arena.ints(size + 1)
        self.value = self.arena.doubles(size + 1)
        self.marks = cython.cast(cython.p_ulonglong, self.arena.doubles(words + words // 64 + 1))
        self.marked_words = self.marks + words

    def reset(self) -> cython.void:
        at, place, size = self.at, self.place, self.size
        at[0] = size
        for pivot in range(size):
            at[pivot + 1] = pivot
            place[pivot] = pivot + 1
        self.end = size + 1

    def close_gaps(self) -> cython.void:
        """Call before each round of moves."""
        at, place, size = self.at, self.place, self.size
        if self.end - size < _gap_limit(size):
            return
        end: cython.int = 1
        for old in range(1, self.end):
            pivot = at[old]
            at[end] = pivot
            place[pivot] = end
            end += pivot != size
        place[size] = 0
        self.end = end

    def move_last(self, pivots: cython.p_int, count: cython.int) -> cython.void:
        at, place, end, size = self.at, self.place, self.end, self.size
        for k in range(count):
            pivot = pivots[k]
            at[place[pivot]] = size
            at[end + k] = pivot
            place[pivot] = end + k
        self.end = end + count

    def move_back(self, pivot: cython.int, place: cython.int) -> cython.void:
        """Move a pivot to a later place, and those in between one place forward."""
        at, places = self.at, self.place
        for k in range(places[pivot], place):
            at[k] = at[k + 1]
            places[at[k]] = k
        at[place] = pivot
        places[pivot] = place
        places[self.size] = 0

    def mark(self, pivot: cython.int) -> cython.void:
        _mark(self.marks, self.marked_words, self.place[pivot], True)

    def pop(self, after: cython.int) -> cython.int:
        """Unmark and return the first marked place, or `end`. None may lie before `after`."""
        marks, marked_words = self.marks, self.marked_words
        word = after >> 6
        while not marks[word]:
            group = word >> 6
            marked_words[group] &= ~bit(word)
            while not marked_words[group]:
                group += 1
                if group > self.end >> 12:
                    return self.end
            word = 64 * group + first_bit(marked_words[group], True)
        place = 64 * word + first_bit(marks[word], True)
        marks[word] &= marks[word] - 1
        return place

    def reach(self, rows: Lines, pivot: cython.int, found: cython.p_int) -> cython.int:
        """List, in order, a pivot and all that its row leads to. Return how many they are."""
        start, end, index = rows.start, rows.end, rows.index
        marks, marked_words, places = self.marks, self.marked_words, self.place
        count: cython.int = 0
        place = places[pivot]
        while place < self.end:
            row = self.at[place]
            found[count] = row
            count += 1
            for entry in range(start[row], end[row]):
                _mark(marks, marked_words, places[index[entry]], True)
            place = self.pop(place)
        return count

    def ftran(
        self, columns: Lines, inverse: cython.p_double, vector: SparseVector, pivot_of: cython.p_int
    ) -> cython.double:
        """Solve in place and return the work. The right-hand side's entry i is `pivot_of[i]`'s."""
        return _solve(self, columns, inverse, vector, pivot_of, False)

    def btran(
        self, rows: Lines, inverse: cython.p_double, vector: SparseVector, slot_of: cython.p_int
    ) -> cython.double:
        """Likewise with the transpose. The result for pivot k goes to `slot_of[k]`."""
        return _solve(self, rows, inverse, vector, slot_of, True)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _gap_limit(size: cython.int) -> cython.int:
    """Fewer gaps hardly slow a dense solve, and do not pay for the pass that closes them."""
    return size // 4 + 16


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _mark(
    marks: cython.p_ulonglong,
    marked_words: cython.p_ulonglong,
    place: cython.int,
    two_levels: cython.bint,
) -> cython.void:
    marks[place >> 6] |= bit(place)
    if two_levels:
        marked_words[place >> 12] |= bit(place >> 6)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _solve(
    order: PivotOrder,
    lines: Lines,
    inverse: cython.p_double,
    vector: SparseVector,
    names: cython.p_int,
    transposed: cython.bint,
) -> cython.double:
    if vector.count == 0:
        return 0.0
    stage = BTRAN_UPPER if transposed else FTRAN_UPPER
    expected: cython.double = max(vector.density[stage], vector.count / (order.size + 0.0))
    work: cython.double
    if expected > dense():
        work = _sweep(order, lines, inverse, vector, names, transposed, 0) + scan_work() * order.end
    elif expected > hyper_sparse():
        work = _sweep(order, lines, inverse, vector, names, transposed, 1)
    else:
        work = _sweep(order, lines, inverse, vector, names, transposed, 2)
    vector.record_density(stage, order.size)
    return work + line_work() * vector.count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sweep(
    order: PivotOrder,
    lines: Lines,
    inverse: cython.p_double,
    vector: SparseVector,
    names: cython.p_int,
    ascending: cython.bint,
    levels: cython.int,
) -> cython.long:
    """Visit the nonzeros through this many levels of the bitmap; with none, test every place."""
    start, end, index, value = lines.start, lines.end, lines.index, lines.value
    at, places, marks, marked_words = order.at, order.place, order.marks, order.marked_words
    x, result, found, tiny = order.value, vector.value, vector.index, vector.tiny
    for entry in range(vector.count):
        i = found[entry]
        k = i if ascending else names[i]
        x[k] = result[i]
        result[i] = 0.0
        if levels:
            _mark(marks, marked_words, places[k], levels == 2)
    x[order.size] = 0.0
    last = order.end - 1
    place: cython.int = 0 if ascending else last + 1
    word: cython.int = 0 if ascending else last >> 6
    step: cython.int = 1 if ascending else -1
    count = 0
    work = 0
    while True:
        if levels:
            if not marks[word]:
                word = _next_word(marks, marked_words, word, last >> 6, ascending, levels == 2)
                if word < 0:
                    break
            place = 64 * word + first_bit(marks[word], ascending)
            marks[word] ^= bit(place)
        else:
            place += step
            if place > last if ascending else place == 0:
                break
        k = at[place]
        pivot = x[k]
        if not levels and pivot == 0.0:
            continue
        x[k] = 0.0
        pivot *= inverse[k]
        if fabs(pivot) <= tiny:
            continue
        i = names[k] if ascending else k
        result[i] = pivot
        found[count] = i
        count += 1
        work += end[k] - start[k]
        for entry in range(start[k], end[k]):
            i = index[entry]
            x[i] -= pivot * value[entry]
            if levels:
                _mark(marks, marked_words, places[i], levels == 2)
    vector.count = count
    return work


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _next_word(
    marks: cython.p_ulonglong,
    marked_words: cython.p_ulonglong,
    word: cython.int,
    last: cython.int,
    ascending: cython.bint,
    two_levels: cython.bint,
) -> cython.int:
    """The next word with a mark after an emptied one, or -1."""
    top = marks
    if two_levels:
        marked_words[word >> 6] &= ~bit(word)
        top, word, last = marked_words, word >> 6, last >> 6
    while not top[word]:
        if word == (last if ascending else 0):
            return -1
        word += 1 if ascending else -1
    return 64 * word + first_bit(top[word], ascending) if two_levels else word
