# cython: embedsignature=True, embedsignature.format=clinic
"""Solves with a basis whose columns are replaced one at a time."""

from __future__ import annotations

from typing import Any, ClassVar

import cython
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.pivotry.lu.factors import Factors
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.strategy.base import Strategy

from pivotry.model.arrays import Floats
from pivotry.strategy.base import compiled_base

# The drop tolerance for a vector from Python. Its scale is unknown, so this is far below any data.
NEGLIGIBLE = cython.declare(cython.double, 1e-30)


class BasisUpdater(Strategy):
    """Keeps the factors of the basis B valid between factorizations.

    Everything is in the numbering of the latest factors, in which B starts as L U. A replaced
    column keeps its position. Each `update` follows one `ftran` of the entering column and one
    `btran` for the leaving position, in either order, with other solves between them; the engine
    may also drop such a pair and start another.

    Override the plain methods in Python, or the `c_` ones in a compiled class, which work in place
    on sparse vectors. Keep `nonzeros` at the size of the factors with their update operations, and
    add to `work` the multiply-adds that `factors` does not count itself. Both start afresh at
    each factorization. A Python subclass that overrides `load` calls `super().load(factors)`.
    """

    kind: ClassVar[str] = "updater"

    def load(self, factors: Factors) -> None:
        """Start from fresh factors, which are then `self.factors`."""
        factors.require_plain()
        if factors.owner != cython.NULL and compiled_base(type(self)) is not BasisUpdater:
            raise RuntimeError("a compiled updater has loaded these factors already")
        self.bind(factors)
        if self.in_c:
            factors.owner = cython.cast(cython.p_void, self)
        self.c_load()

    def ftran(self, b: Any, entering: cython.bint = False) -> Floats:
        """The x with B x = b. `entering` says that b is the column of the next update."""
        vector = self.as_vector(b)
        self.c_ftran(vector, entering)
        return vector.to_array()

    def btran(self, b: Any, leaving: cython.int = -1) -> Floats:
        """The y with B' y = b. If `leaving` is not -1, b is the unit vector of that position."""
        vector = self.as_vector(b)
        if not -1 <= leaving < vector.size:
            raise IndexError(f"position {leaving} is outside the basis")
        self.c_btran(vector, leaving)
        return vector.to_array()

    def update(self, position: cython.int, column: Any) -> bool:
        """Replace a column. `column` is the result of `ftran` for the entering one.

        Return False to give up: the engine then factorizes again.
        """
        vector = self.as_vector(column)
        if not 0 <= position < vector.size:
            raise IndexError(f"position {position} is outside the basis")
        self.factors.updated |= self.in_c
        if self.c_update(position, vector):
            return True
        # What is left of an update that gave up may be fit for nothing.
        self.factors.owner = cython.cast(cython.p_void, self.factors)
        return False

    def diagonal_range(self) -> tuple[float, float]:
        """The smallest and the largest magnitude on the diagonal of U."""
        self.require_loaded()
        self.c_diagonal_range()
        return self.smallest, self.largest

    def bind(self, factors: Factors) -> cython.int:
        if factors is not self.factors:
            self.scratch: SparseVector | None = None
        self.factors: Factors = factors
        self.in_c = compiled_base(type(self)) is not BasisUpdater
        self.nonzeros = factors.nonzeros
        self.work = 0.0
        return 0

    def require_loaded(self) -> cython.int:
        """C methods trust that their own state and the factors belong together."""
        if self.factors is None or (
            self.in_c and self.factors.owner != cython.cast(cython.p_void, self)
        ):
            with cython.gil:
                raise RuntimeError("load must be called first, and must call super().load")
        return 0

    def as_vector(self, b: Any) -> SparseVector:
        self.require_loaded()
        if self.scratch is None:
            self.scratch = SparseVector(self.factors.size)
            self.scratch.tiny = NEGLIGIBLE
        self.scratch.from_array(b)
        for k in range(self.scratch.count):
            if not isfinite(self.scratch.value[self.scratch.index[k]]):
                raise ValueError("the vector has a NaN or an infinity")
        return self.scratch

    def c_load(self) -> cython.int:
        return 0

    def c_ftran(self, vector: SparseVector, entering: cython.bint) -> cython.int:
        with cython.gil:
            raise NotImplementedError("an updater must define ftran(self, b, entering)")

    def c_ftran_pair(self, entering: SparseVector, other: SparseVector) -> cython.int:
        """The entering column and one more vector. Override this to share a pass between them.

        The nonzeros of `other` need not be listed afterwards.
        """
        self.c_ftran(entering, True)
        return self.c_ftran(other, False)

    def c_btran(self, vector: SparseVector, leaving: cython.int) -> cython.int:
        with cython.gil:
            raise NotImplementedError("an updater must define btran(self, b, leaving)")

    def c_update(self, position: cython.int, column: SparseVector) -> cython.int:
        """Return 1, or 0 to give up."""
        with cython.gil:
            raise NotImplementedError("an updater must define update(self, position, column)")

    def c_diagonal_range(self) -> cython.int:
        """Set `smallest` and `largest`. By default from `factors.pivots`, passing over zeros."""
        pivots = self.factors.pivots
        smallest: cython.double = INFINITY
        largest = 0.0
        for k in range(self.factors.order):
            size = fabs(pivots[k])
            smallest = min(smallest, size if size > 0.0 else INFINITY)
            largest = max(largest, size)
        self.smallest, self.largest = smallest, largest
        return 0
