"""The constraint matrix by columns. SciPy is imported only when it is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.errors import ModelError
from pivotry.model import kernels
from pivotry.model.arrays import Floats, Ints, as_floats, frozen
from pivotry.model.remarks import Remarks
from pivotry.model.rounding import WHOLE_LIMIT, first_rounded, rounded

if TYPE_CHECKING:
    from scipy.sparse import csc_array

MAX_INDEX = np.iinfo(np.int32).max


@attrs.frozen(eq=False, repr=False, slots=False)
class ColumnMatrix:
    """Compressed sparse columns: finite nonzeros, with rows ascending and unique in a column.

    The constructor trusts its arguments; `from_data` checks and copies them.
    """

    shape: tuple[int, int]
    start: Ints
    index: Ints
    value: Floats

    def __attrs_post_init__(self) -> None:
        frozen(self.start), frozen(self.index), frozen(self.value)

    @classmethod
    def from_data(
        cls, data: Any, what: str = "matrix", remarks: Remarks | None = None
    ) -> ColumnMatrix:
        """Convert a SciPy sparse array or anything that NumPy reads as a table."""
        if isinstance(data, cls):
            return data
        if hasattr(data, "tocsc"):
            shape, start, index, value = _sparse(data, what)
            if remarks is not None and data.dtype != value.dtype and not remarks.rounded:
                remarks.rounded = _first_rounded(data, value, what)
        else:
            shape, start, index, value = _dense(as_floats(data, what, remarks), what)
        if (k := kernels.first_not_finite(value)) >= 0:
            column = np.searchsorted(start, k, side="right") - 1
            fault = "NaN" if np.isnan(value[k]) else "infinite"
            raise ModelError(f"{what}[{index[k]}, {column}] is {fault}")
        return cls(shape, start, index, value)

    def parts(self) -> tuple[tuple[int, int], Ints, Ints, Floats]:
        """The constructor's arguments, for a pickle that must not name this internal class."""
        return self.shape, self.start, self.index, self.value

    def to_scipy(self) -> csc_array[np.float64]:
        """A SciPy array over the same read-only data."""
        from scipy.sparse import csc_array

        return csc_array((self.value, self.index, self.start), shape=self.shape)

    def entry_columns(self) -> Ints:
        """The column of each entry."""
        return np.arange(self.shape[1], dtype=np.int32).repeat(np.diff(self.start))

    def beside(self, right: ColumnMatrix) -> ColumnMatrix:
        shape = self.shape[0], self.shape[1] + right.shape[1]
        _require_indexable(shape, len(self.value) + len(right.value), "the matrix")
        return ColumnMatrix(
            shape,
            np.concatenate((self.start, right.start[1:] + self.start[-1])),
            np.concatenate((self.index, right.index)),
            np.concatenate((self.value, right.value)),
        )

    def beside_vector(self, column: Floats) -> ColumnMatrix:
        """As `beside`, for one dense column of finite numbers."""
        shape = self.shape[0], self.shape[1] + 1
        _require_indexable(shape, len(self.value) + len(column), "the matrix")
        start, index, value = kernels.append_column(self, column)
        fields = {"shape": shape, "start": start, "index": index, "value": value}
        return kernels.assemble(ColumnMatrix, fields)

    def above(self, below: ColumnMatrix) -> ColumnMatrix:
        shape = self.shape[0] + below.shape[0], self.shape[1]
        _require_indexable(shape, len(self.value) + len(below.value), "the matrix")
        return ColumnMatrix(shape, *kernels.stack(self, below))

    def keep_rows(self, kept: NDArray[np.bool_]) -> ColumnMatrix:
        entries = kept[self.index]
        shape = int(np.count_nonzero(kept)), self.shape[1]
        index = _offsets(kept)[self.index[entries]]
        return ColumnMatrix(shape, _offsets(entries)[self.start], index, self.value[entries])

    def keep_columns(self, kept: NDArray[np.bool_]) -> ColumnMatrix:
        lengths = self.start[1:] - self.start[:-1]
        entries = kept.repeat(lengths)
        shape = self.shape[0], int(np.count_nonzero(kept))
        start = _offsets(lengths[kept])
        return ColumnMatrix(shape, start, self.index[entries], self.value[entries])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ColumnMatrix)
            and self.shape == other.shape
            and np.array_equal(self.start, other.start)
            and np.array_equal(self.index, other.index)
            and np.array_equal(self.value, other.value)
        )

    def __hash__(self) -> int:
        return hash((self.shape, self.start.tobytes(), self.index.tobytes(), self.value.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return ColumnMatrix, self.parts()

    def __repr__(self) -> str:
        return f"<ColumnMatrix {self.shape[0]} x {self.shape[1]}, {len(self.value)} nonzeros>"


def _require_indexable(shape: tuple[int, int], nonzeros: int, what: str) -> None:
    if shape[0] + shape[1] >= MAX_INDEX or nonzeros >= MAX_INDEX:
        raise ModelError(f"{what} has over {MAX_INDEX:,} nonzeros, or rows and columns")


def _offsets(counts: NDArray[Any]) -> Ints:
    """Where each of these runs begins, and where the last one ends."""
    offsets = np.zeros(len(counts) + 1, np.int32)
    counts.cumsum(out=offsets[1:])
    return offsets


def _first_rounded(data: Any, value: Floats, what: str) -> str:
    """The note on a sparse array of long integers or long doubles, which has become `value`."""
    if data.dtype.itemsize <= 8 and kernels.largest_finite(value) < WHOLE_LIMIT:
        return ""
    entries = data.tocoo()
    doubles = entries.data.astype(np.float64)
    if (found := first_rounded(entries.data, entries.data, doubles, np.inf)) is None:
        return ""
    k, text = found
    return rounded(f"{what}[{entries.row[k]}, {entries.col[k]}]", text, doubles[k])


def _dense(table: Floats, what: str) -> tuple[tuple[int, int], Ints, Ints, Floats]:
    if table.ndim != 2:
        raise ModelError(f"{what} must have two dimensions, but has shape {table.shape}")
    shape, nonzeros = (table.shape[0], table.shape[1]), int(np.count_nonzero(table))
    _require_indexable(shape, nonzeros, what)
    return shape, *kernels.compress(table, nonzeros)


def _sparse(data: Any, what: str) -> tuple[tuple[int, int], Ints, Ints, Floats]:
    if len(data.shape) != 2:
        raise ModelError(f"{what} must have two dimensions, but has shape {data.shape}")
    if data.dtype.kind == "c":
        raise ModelError(f"{what} must be real numbers: they are complex")
    shape = (int(data.shape[0]), int(data.shape[1]))
    if data.format in ("csc", "csr") and _is_canonical(data):
        _require_indexable(shape, len(data.data), what)
        ready = data.tocsc()
        start, index = ready.indptr.astype(np.int32), ready.indices.astype(np.int32)
        return shape, start, index, ready.data.copy()
    try:
        # A copy, in doubles before any duplicates are summed, as small integers would wrap.
        copy = data.copy()
        if hasattr(copy, "check_format"):
            copy.check_format(full_check=True)
        if copy.format in ("coo", "csr", "csc"):
            copy.data = copy.data.astype(np.float64, copy=False)
        matrix = copy.tocsc()
    except ValueError as error:
        raise ModelError(f"{what} is not a valid sparse array: {error}") from None
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    _require_indexable(shape, len(matrix.data), what)
    start, index = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    return shape, start, index, np.ascontiguousarray(matrix.data, np.float64)


def _is_canonical(data: Any) -> bool:
    """Whether a compressed array can be taken as it is, without SciPy's slow checks."""
    lines, length = data.shape if data.format == "csr" else data.shape[::-1]
    try:
        arrays = data.indptr, data.indices, data.data
        return len(data.indptr) == lines + 1 and kernels.is_canonical(*arrays, length)
    except (TypeError, ValueError):  # Other types of number, or arrays with strides.
        return False
