"""Dense kernels for the panels of an L D L' factorization, on SciPy's BLAS.

A panel is the lower trapezoid of a tall matrix. Its upper triangle holds nothing of use, and may be
written to. LAPACK's Cholesky will not do: pivots have either sign, and a lost one is replaced.
"""

from __future__ import annotations

import cython
from cython.cimports.scipy.linalg.cython_blas import dgemm, dgemv, dtrsv

# A panel this narrow is factorized by plain loops, and a triangle this small counts as a square.
NARROW = cython.declare(cython.int, 4)
SMALL_TRIANGLE = cython.declare(cython.int, 48)
# Rounding blurs a pivot by up to this share of the terms that were summed for it. Adding as much
# keeps the rest of the matrix quasi-definite, as after a dependent row.
BLUR = cython.declare(cython.double, 1e-15)
# A pivot that is lost even so is replaced by this share, which keeps its column's errors small.
REPLACEMENT = cython.declare(cython.double, 1e-6)


def subtract_update(
    target: cython.p_double,
    target_stride: cython.int,
    keep: cython.double,
    factor: cython.p_double,
    stride: cython.int,
    pivot: cython.p_double,
    rows: cython.int,
    columns: cython.int,
    depth: cython.int,
    scratch: cython.p_double,
) -> cython.void:
    """On a trapezoid, `target = keep * target - factor @ diag(pivot) @ factor[:columns].T`."""
    for k in range(depth):
        source, scaled, by = factor + k * stride, scratch + k * columns, pivot[k]
        for i in range(columns):
            scaled[i] = by * source[i]
    _trapezoid(target, target_stride, keep, factor, stride, scratch, columns, rows, columns, depth)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _trapezoid(
    target: cython.p_double,
    target_stride: cython.int,
    keep: cython.double,
    left: cython.p_double,
    left_stride: cython.int,
    right: cython.p_double,
    right_stride: cython.int,
    rows: cython.int,
    columns: cython.int,
    depth: cython.int,
) -> cython.void:
    """The rows from `upper` on are a rectangle. Those above, and any corner, are triangles."""
    upper = corner = 0
    if columns > SMALL_TRIANGLE:
        upper = columns if rows > columns else columns // 16 * 8
        corner, columns = columns - upper, upper
    a_stride, b_stride, c_stride = left_stride, right_stride, target_stride
    if upper:
        _trapezoid(target, c_stride, keep, left, a_stride, right, b_stride, upper, upper, depth)
    if corner:
        c, a, b = target + upper * c_stride + upper, left + upper, right + upper
        _trapezoid(c, c_stride, keep, a, a_stride, b, b_stride, corner, corner, depth)
    rows -= upper
    minus = -1.0
    dgemm(
        b"N",
        b"T",
        cython.address(rows),
        cython.address(columns),
        cython.address(depth),
        cython.address(minus),
        left + upper,
        cython.address(a_stride),
        right,
        cython.address(b_stride),
        cython.address(keep),
        target + upper,
        cython.address(c_stride),
    )


def factorize_panel(
    panel: cython.p_double,
    stride: cython.int,
    rows: cython.int,
    columns: cython.int,
    pivot: cython.p_double,
    size: cython.p_double,
    scratch: cython.p_double,
) -> cython.int:
    """Overwrite a panel with its part of L, and return how many pivots were replaced.

    `pivot` comes with the signs that the pivots must have. `size` is by row: the sum of the
    magnitudes of its diagonal entry's terms, which is kept up.
    """
    if columns <= NARROW:
        return _factorize_narrow(panel, stride, rows, columns, pivot, size)
    half = (columns // 2 + NARROW - 1) // NARROW * NARROW
    replaced = factorize_panel(panel, stride, rows, half, pivot, size, scratch)
    rest, rows, columns = panel + half * stride + half, rows - half, columns - half
    subtract_update(rest, stride, 1.0, panel + half, stride, pivot, rows, columns, half, scratch)
    return replaced + factorize_panel(
        rest, stride, rows, columns, pivot + half, size + half, scratch
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _factorize_narrow(
    panel: cython.p_double,
    stride: cython.int,
    rows: cython.int,
    columns: cython.int,
    pivot: cython.p_double,
    size: cython.p_double,
) -> cython.int:
    replaced: cython.int = 0
    for j in range(columns):
        column = panel + j * stride
        for k in range(j):
            earlier = panel + k * stride
            by = earlier[j] * pivot[k]
            for i in range(j, rows):
                column[i] -= by * earlier[i]
        sign = 1.0 if pivot[j] > 0.0 else -1.0
        magnitude = sign * column[j] + BLUR * size[j]
        if not magnitude > BLUR * size[j] / 2.0:
            magnitude = max(REPLACEMENT * size[j], -magnitude)
            replaced += 1
        pivot[j] = sign * magnitude
        by = 1.0 / pivot[j]
        for i in range(j + 1, rows):
            entry = column[i] * by
            column[i] = entry
            size[i] += entry * entry * magnitude
    return replaced


def forward(
    panel: cython.p_double, rows: cython.int, columns: cython.int, x: cython.p_double
) -> cython.void:
    """Solve for `x[:columns]`, and set the rest of x to minus the rectangle times that."""
    step: cython.int = 1
    below, minus, zero = rows - columns, -1.0, 0.0
    m, n, stride, one = (
        cython.address(below),
        cython.address(columns),
        cython.address(rows),
        cython.address(step),
    )
    dtrsv(b"L", b"N", b"U", n, panel, stride, x, one)
    dgemv(
        b"N",
        m,
        n,
        cython.address(minus),
        panel + columns,
        stride,
        x,
        one,
        cython.address(zero),
        x + columns,
        one,
    )


def backward(
    panel: cython.p_double, rows: cython.int, columns: cython.int, x: cython.p_double
) -> cython.void:
    """Solve with the transposed panel for `x[:columns]`, given the rest."""
    step: cython.int = 1
    below, minus, plus = rows - columns, -1.0, 1.0
    m, n, stride, one = (
        cython.address(below),
        cython.address(columns),
        cython.address(rows),
        cython.address(step),
    )
    dgemv(
        b"T",
        m,
        n,
        cython.address(minus),
        panel + columns,
        stride,
        x + columns,
        one,
        cython.address(plus),
        x,
        one,
    )
    dtrsv(b"L", b"T", b"U", n, panel, stride, x, one)
