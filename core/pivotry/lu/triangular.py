"""Solves with a triangular matrix whose pivots lie in their natural order.

Line k of the matrix holds what is subtracted from the other positions once x[k] is known. Because
the order is the natural one, a bitmap of the nonzeros is a priority queue: its next set bit is the
next pivot. That needs one pass, where the depth-first search of Gilbert and Peierls, "Sparse
partial pivoting in time proportional to arithmetic operations" (1988), needs two. A word holds 64
positions, and a second bitmap, over the words of the first, skips long empty stretches.

`inverse` holds the reciprocals of the diagonal, or is NULL for a unit diagonal. The result lists
its nonzeros in the order of the sweep. `stage` picks the vector's running density: see stages.pxd.
The functions return their work, in units of about one multiply-add.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.lu.bits import bit, first_bit, prefetch
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.lu.work import dense, hyper_sparse, line_work, scan_work

# The weight of the latest result in a running mean of the lengths of lines.
LENGTH_RECENCY = cython.declare(cython.double, 0.25)


def ascend(
    lines: Lines,
    inverse: cython.p_double,
    size: cython.int,
    vector: SparseVector,
    stage: cython.int,
) -> cython.double:
    """Solve in place, from the first position to the last."""
    return _sweep(lines, inverse, size, vector, stage, True)


def descend(
    lines: Lines,
    inverse: cython.p_double,
    size: cython.int,
    vector: SparseVector,
    stage: cython.int,
) -> cython.double:
    """Solve in place, from the last position to the first."""
    return _sweep(lines, inverse, size, vector, stage, False)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sweep(
    lines: Lines,
    inverse: cython.p_double,
    size: cython.int,
    vector: SparseVector,
    stage: cython.int,
    ascending: cython.bint,
) -> cython.double:
    if vector.count == 0:
        return 0.0
    expected = max(vector.density[stage] * size, vector.count)
    entries: cython.double
    scanned = 0.0
    if expected > dense() * size:
        entries, scanned = _scan(lines, inverse, size, vector, ascending), size
    elif expected > hyper_sparse() * size:
        entries = _follow_marks(lines, inverse, size, vector, ascending, False)
    else:
        entries = _follow_marks(lines, inverse, size, vector, ascending, True)
    vector.record_density(stage, size)
    # Weighted by the result's size, since the large results are the ones that cost.
    weight = LENGTH_RECENCY * min(1.0, vector.count / expected)
    length = entries / max(vector.count, 1)
    vector.line_length[stage] += weight * (length - vector.line_length[stage])
    return entries + line_work() * vector.count + scan_work() * scanned


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scan(
    lines: Lines,
    inverse: cython.p_double,
    size: cython.int,
    vector: SparseVector,
    ascending: cython.bint,
) -> cython.long:
    start, end, index, value = lines.start, lines.end, lines.index, lines.value
    x, found, tiny = vector.value, vector.index, vector.tiny
    count = 0
    work = 0
    for step in range(size):
        k = step if ascending else size - 1 - step
        pivot = x[k]
        if pivot == 0.0:
            continue
        if inverse != cython.NULL:
            pivot *= inverse[k]
        if fabs(pivot) <= tiny:
            x[k] = 0.0
            continue
        x[k] = pivot
        found[count] = k
        count += 1
        work += end[k] - start[k]
        for entry in range(start[k], end[k]):
            x[index[entry]] -= pivot * value[entry]
    vector.count = count
    return work


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _follow_marks(
    lines: Lines,
    inverse: cython.p_double,
    size: cython.int,
    vector: SparseVector,
    ascending: cython.bint,
    two_levels: cython.bint,
) -> cython.long:
    start, end, index, value = lines.start, lines.end, lines.index, lines.value
    x, found, tiny = vector.value, vector.index, vector.tiny
    marks, marked_words = vector.marks, vector.marked_words
    for entry in range(vector.count):
        i = found[entry]
        marks[i >> 6] |= bit(i)
        if two_levels:
            marked_words[i >> 12] |= bit(i >> 6)
            _prefetch_line(lines, inverse, i)
    top = marked_words if two_levels else marks
    groups = ((size - 1) >> (12 if two_levels else 6)) + 1
    count = 0
    work = 0
    for step in range(groups):
        group = step if ascending else groups - 1 - step
        while top[group]:
            word = 64 * group + first_bit(top[group], ascending) if two_levels else group
            while marks[word]:
                k = 64 * word + first_bit(marks[word], ascending)
                marks[word] ^= bit(k)
                pivot = x[k]
                if inverse != cython.NULL:
                    pivot *= inverse[k]
                if fabs(pivot) <= tiny:
                    x[k] = 0.0
                    continue
                x[k] = pivot
                found[count] = k
                count += 1
                work += end[k] - start[k]
                for entry in range(start[k], end[k]):
                    i = index[entry]
                    x[i] -= pivot * value[entry]
                    marks[i >> 6] |= bit(i)
                    if two_levels:
                        marked_words[i >> 12] |= bit(i >> 6)
                        _prefetch_line(lines, inverse, i)
            if two_levels:
                marked_words[group] &= ~bit(word)
    vector.count = count
    return work


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _prefetch_line(lines: Lines, inverse: cython.p_double, line: cython.int) -> cython.void:
    """A hyper-sparse solve in large factors mostly waits for memory."""
    prefetch(lines.index + lines.start[line])
    prefetch(lines.value + lines.start[line])
    prefetch(lines.end + line)
    if inverse != cython.NULL:
        prefetch(inverse + line)
