# cython: embedsignature=True, embedsignature.format=clinic
"""The factors B = L U, with the rows and columns of B numbered in the order of their pivots."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.pivotry.lu.growth import with_headroom
from cython.cimports.pivotry.lu.lines import Lines
from cython.cimports.pivotry.lu.paired import PairedSolve
from cython.cimports.pivotry.lu.stages import BTRAN_LOWER, BTRAN_UPPER, FTRAN_LOWER, FTRAN_UPPER
from cython.cimports.pivotry.lu.triangular import ascend, descend
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.lu.work import line_work
from cython.cimports.pivotry.memory import Arena, copy_doubles

from pivotry.lu.arrays import FactorArrays
from pivotry.model.arrays import Floats

# A paired solve's work for each fresh entry, each entry of a border, and each position.
FLAT_WORK = cython.declare(cython.double, 1.0)
BORDER_WORK = cython.declare(cython.double, 0.7)
POSITION_WORK = cython.declare(cython.double, 1.5)
# Only a sweep learns how long the lines are that a vector meets, so one in this many solves is one.
PROBE = cython.declare(cython.uint, 64)
# The first comes early, since until then the lengths are a guess.
FIRST_PROBE = cython.declare(cython.uint, 8)


class Factors:
    """Factors(size)\n--\n
    The factors of a basis. L is unit lower triangular, U is upper, and neither is permuted.

    Both are kept by row and by column without their diagonals, so that every solve skips zeros.
    Python gets copies. A compiled updater may `retire` pivots and border the triangles: `order` is
    their size, which starts as the basis's `size`. One that changes a triangle in any other way
    must not use the paired solves, which keep copies. Only one updater may load the
    factors, the `owner`, and once it has `updated` them Python cannot solve with them.
    """

    def __init__(self, size: cython.int) -> None:
        if _is_initialized(self) or size < 0:
            raise TypeError("make factors with Factors.from_triangles")
        self.arena = Arena()
        self.owner: cython.p_void = cython.NULL
        self.updated = False
        self.size = size
        self.order = -1
        self.room = 0
        self.nonzeros = 0
        self.work = 0.0
        self.lower_columns = Lines(size)
        self.lower_rows = Lines(size)
        self.upper_columns = Lines(size)
        self.upper_rows = Lines(size)
        self.pivots: cython.p_double = cython.NULL
        self.inverse: cython.p_double = cython.NULL
        self.scratch: SparseVector | None = None
        self.paired = PairedSolve(size)
        self.pairs = 0
        self.lower_entries = 0.0
        self.upper_entries = 0.0
        self.reserve(size + 1)

    @staticmethod
    def from_triangles(lower: Any, upper: Any) -> Factors:
        """Factors from a unit lower and an upper triangular matrix, for testing an updater."""
        from scipy import sparse

        left, right = sparse.csc_array(lower, dtype=float), sparse.csc_array(upper, dtype=float)
        size = right.shape[0]
        if (
            not left.shape == right.shape == (size, size)
            or sparse.triu(left, 1).count_nonzero()
            or sparse.tril(right, -1).count_nonzero()
            or (left.diagonal() != 1).any()
            or not right.diagonal().all()
        ):
            raise ValueError("expected a unit lower and a nonsingular upper triangle of one size")
        factors = Factors(size)
        factors.load_triangle(factors.lower_columns, sparse.tril(left, -1, "csc"))
        factors.load_triangle(factors.upper_columns, sparse.triu(right, 1, "csc"))
        for k, pivot in enumerate(right.diagonal()):
            factors.pivots[k] = pivot
        factors.complete()
        return factors

    def load_triangle(self, lines: Lines, triangle: Any) -> cython.int:
        triangle.eliminate_zeros()
        lines.reserve(triangle.nnz)
        for entry in range(triangle.nnz):
            lines.index[entry] = triangle.indices[entry]
            lines.value[entry] = triangle.data[entry]
        for k in range(self.size):
            lines.close(k, triangle.indptr[k + 1])
        return 0

    def reserve(self, room: cython.int) -> cython.int:
        """Make room for triangles of this order."""
        if room > self.room:
            room = with_headroom(room)
            self.lower_columns.reserve_lines(room)
            self.lower_rows.reserve_lines(room)
            self.upper_columns.reserve_lines(room)
            self.upper_rows.reserve_lines(room)
            self.pivots = self.arena.resize_doubles(self.pivots, room)
            self.inverse = self.arena.resize_doubles(self.inverse, room)
            self.room = room
        return 0

    def reset(self) -> cython.void:
        self.order = -1
        self.owner = cython.NULL
        self.updated = False
        self.lower_columns.used = 0
        self.upper_columns.used = 0

    def complete(self) -> cython.int:
        """Derive the rest from the columns and the pivots."""
        self.lower_rows.transpose(self.lower_columns, self.size)
        self.upper_rows.transpose(self.upper_columns, self.size)
        pivots, inverse = self.pivots, self.inverse
        for k in range(self.size):
            inverse[k] = 1.0 / pivots[k]
        self.nonzeros = self.size + self.lower_columns.used + self.upper_columns.used
        self.lower_entries = self.lower_columns.used
        self.upper_entries = self.upper_columns.used
        self.paired.forget()
        self.order = self.size
        self.work = 0.0
        return 0

    def retire(self, slot: cython.int) -> cython.void:
        """Take a pivot out of U, with its row and its column. Solves give zero in its place."""
        self.upper_rows.unmirror(self.upper_columns, slot)
        self.upper_columns.unmirror(self.upper_rows, slot)
        self.paired.upper.retire(slot)
        self.pivots[slot] = self.inverse[slot] = 0.0

    def ftran_lower(self, vector: SparseVector) -> cython.void:
        self.work += ascend(self.lower_columns, cython.NULL, self.order, vector, FTRAN_LOWER)

    def ftran_upper(self, vector: SparseVector) -> cython.void:
        self.work += descend(self.upper_columns, self.inverse, self.order, vector, FTRAN_UPPER)

    def btran_upper(self, vector: SparseVector) -> cython.void:
        self.work += ascend(self.upper_rows, self.inverse, self.order, vector, BTRAN_UPPER)

    def btran_lower(self, vector: SparseVector) -> cython.void:
        self.work += descend(self.lower_rows, cython.NULL, self.order, vector, BTRAN_LOWER)

    def ftran_lower_pair(self, first: SparseVector, second: SparseVector) -> cython.int:
        """`second` may be held back here, so both must go to `ftran_upper_pair` next."""
        self.pairs += 1
        pays = self.pays_to_pair(first, second, FTRAN_LOWER)
        if pays and self.pays_to_pair(first, second, FTRAN_UPPER):
            self.work += self.pair_work(FTRAN_LOWER)
            self.paired.take(first, second, self.order)
            return self.paired.solve_lower(self.lower_columns, self.lower_rows, self.order, first)
        self.ftran_lower(first)
        self.ftran_lower(second)
        return 0

    def ftran_upper_pair(self, first: SparseVector, second: SparseVector) -> cython.int:
        """`second` may come back with its nonzeros not listed."""
        if not self.paired.held and self.pays_to_pair(first, second, FTRAN_UPPER):
            self.paired.take(first, second, self.order)
        if self.paired.held:
            self.work += self.pair_work(FTRAN_UPPER)
            return self.paired.solve_upper(
                self.upper_columns, self.inverse, self.order, first, second
            )
        self.ftran_upper(first)
        self.ftran_upper(second)
        return 0

    def pays_to_pair(
        self, first: SparseVector, second: SparseVector, stage: cython.int
    ) -> cython.bint:
        apart = _sweep_work(first, stage, self.order) + _sweep_work(second, stage, self.order)
        return apart > self.pair_work(stage) and self.pairs % PROBE != FIRST_PROBE

    def pair_work(self, stage: cython.int) -> cython.double:
        fresh = self.upper_entries if stage == FTRAN_UPPER else self.lower_entries
        border = (self.upper_columns.used if stage == FTRAN_UPPER else self.lower_rows.used) - fresh
        lines = line_work() * (self.order - self.size)
        return FLAT_WORK * fresh + BORDER_WORK * border + lines + POSITION_WORK * self.order

    @property
    def lower(self) -> Any:
        """L, as a SciPy array."""
        from scipy.sparse import eye_array

        self.require_plain()
        return self.lower_columns.to_scipy(self.size) + eye_array(self.size, format="csc")

    @property
    def upper(self) -> Any:
        """U, as a SciPy array."""
        from scipy.sparse import diags_array

        diagonal = diags_array(self.diagonal, format="csc")
        return self.upper_columns.to_scipy(self.size) + diagonal

    @property
    def diagonal(self) -> Floats:
        """The diagonal of U."""
        self.require_plain()
        return copy_doubles(self.pivots, self.size)

    @property
    def arrays(self) -> FactorArrays:
        """Copies in plain arrays: L by column and by row, U likewise, and U's diagonal."""
        self.require_plain()
        return (
            self.lower_columns.copy(self.size),
            self.lower_rows.copy(self.size),
            self.upper_columns.copy(self.size),
            self.upper_rows.copy(self.size),
            self.diagonal,
        )

    def row_operations(self) -> list[tuple[int, int, float]]:
        """The borders of L as (source, target, multiplier): target -= multiplier * source.

        A border begins with the row that it takes the place of.
        """
        rows = list(range(self.size))
        operations = []
        index, value = self.lower_rows.index, self.lower_rows.value
        for slot in range(self.size, self.order):
            first, last = self.lower_rows.start[slot], self.lower_rows.end[slot]
            rows.append(rows[index[first]] if first < last else -1)
            for entry in range(first + 1, last):
                operations.append((rows[index[entry]], rows[slot], value[entry]))
        return operations

    def solve(self, b: Any, trans: str = "N") -> Floats:
        """The x with L U x = b, or with (L U)' x = b if `trans` is "T"."""
        return self.solve_dense(b, trans, True, True)

    def solve_lower(self, b: Any, trans: str = "N") -> Floats:
        """As `solve`, with L alone."""
        return self.solve_dense(b, trans, True, False)

    def solve_upper(self, b: Any, trans: str = "N") -> Floats:
        """As `solve`, with U alone."""
        return self.solve_dense(b, trans, False, True)

    def require_plain(self) -> cython.int:
        if self.order != self.size:
            raise RuntimeError("these factors are being rebuilt, or an update has bordered them")
        return 0

    def solve_dense(self, b: Any, trans: str, lower: cython.bint, upper: cython.bint) -> Floats:
        if trans not in ("N", "T"):
            raise ValueError(f"trans must be 'N' or 'T', not {trans!r}")
        self.require_plain()
        if self.updated:
            raise RuntimeError("a compiled updater has changed these factors: solve through it")
        if self.scratch is None:
            self.scratch = SparseVector(self.size)
            self.scratch.tiny = 0.0  # The scale of b is unknown here.
        vector = self.scratch
        vector.from_array(b)
        if lower and trans == "N":
            self.ftran_lower(vector)
        if upper and trans == "N":
            self.ftran_upper(vector)
        if upper and trans == "T":
            self.btran_upper(vector)
        if lower and trans == "T":
            self.btran_lower(vector)
        return vector.to_array()


@cython.cfunc
def _is_initialized(factors: Factors) -> cython.bint:
    """Doing so again would free memory that the engine points at."""
    return factors.arena is not None


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sweep_work(vector: SparseVector, stage: cython.int, order: cython.int) -> cython.double:
    """A forecast, from this vector's earlier solves and the nonzeros that it has now."""
    lines = max(vector.density[stage] * order, vector.count)
    return lines * (line_work() + vector.line_length[stage])
