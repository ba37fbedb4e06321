"""Whether a matrix that has fresh factors is singular all the same, up to rounding error."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.vector import SparseVector

# A matrix is singular if changing its entries by this fraction, a few roundings, can make it so.
ROUNDING = cython.declare(cython.double, 1e-15)
# Two ways to one product that differ by this share have no digit in common: the solves are noise.
NO_DIGITS = cython.declare(cython.double, 0.5)
# Multiples of the golden ratio never repeat modulo 1, so no pattern in a matrix cancels them.
GOLDEN = cython.declare(cython.double, 0.6180339887498949)


def dependent_by_rounding(lu: FactoredBasis) -> cython.int:
    """A column that is dependent up to rounding error, or -1. Small pivots need not show it.

    Near a singular matrix, any two solutions x and y of A x = b and y A = c are near its
    null vectors. It is then a relative change of about |y A x| / (|y| |A| |x|) in each entry
    away, whatever the scaling. The signs of c keep y A x = c x itself from cancelling.
    """
    x, y = SparseVector(lu.size), SparseVector(lu.size)
    x.tiny = y.tiny = 0.0
    for k in range(lu.size):
        x.value[k] = 1.0 + (k * GOLDEN) % 1.0
    x.reindex()
    lu.factors.ftran_lower(x)
    lu.factors.ftran_upper(x)
    expected = 0.0
    for k in range(lu.size):
        y.value[k] = -1.0 if x.value[k] < 0.0 else 1.0
        expected += fabs(x.value[k])
    y.reindex()
    lu.factors.btran_upper(y)
    lu.factors.btran_lower(y)
    lines = lu.matrix
    product = terms = heaviest = 0.0
    dependent: cython.int = 0
    for k in range(lu.size):
        j = lu.basic[k]
        weight = 0.0
        for entry in range(lines.start[j], lines.end[j]):
            term = y.value[lu.rank[lines.index[entry]]] * lines.value[entry] * x.value[k]
            product += term
            weight += fabs(term)
        terms += weight
        if weight > heaviest:
            heaviest, dependent = weight, j
    if expected < ROUNDING * terms or fabs(product - expected) > NO_DIGITS * expected:
        return dependent
    return -1
