"""The linear program."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from pivotry.errors import ModelError
from pivotry.model.arrays import (
    Floats,
    as_bounds,
    as_constant,
    as_costs,
    as_sense,
    as_vector,
    frozen,
)
from pivotry.model.kernels import any_labelled, any_labelled_row, assemble
from pivotry.model.labels import Kept
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.new_lines import NewLines, as_table
from pivotry.model.remarks import Remarks

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_VECTORS = ("costs", "row_lower", "row_upper", "column_lower", "column_upper")
_ARRAY = attrs.cmp_using(eq=np.array_equal)
_Labels: TypeAlias = tuple[tuple[Kept, ...], tuple[Kept, ...]]
_NO_LABELS: _Labels = (), ()


class UniqueNames(tuple[str, ...]):
    """Names that a reader has told apart already, which `Model` need not compare. Internal."""


@attrs.frozen(init=False, repr=False, eq=True, unsafe_hash=False, slots=False)
class Model:
    """Minimize or maximize `costs @ x + constant` within bounds on `matrix @ x` and on `x`.

    A bound is a vector or one value for all; a magnitude of 1e20 or more is infinite.
    The data are copied. `integer` marks are kept for writing the model, and relaxed in a solve.
    """

    costs: Floats = attrs.field(eq=_ARRAY)
    _matrix: ColumnMatrix
    row_lower: Floats = attrs.field(eq=_ARRAY)
    row_upper: Floats = attrs.field(eq=_ARRAY)
    column_lower: Floats = attrs.field(eq=_ARRAY)
    column_upper: Floats = attrs.field(eq=_ARRAY)
    maximize: bool
    constant: float
    integer: NDArray[np.bool_] = attrs.field(eq=_ARRAY)
    name: str
    objective_name: str
    _row_names: tuple[str, ...] | None = attrs.field(eq=lambda names: _unless_default(names, "r"))
    _column_names: tuple[str, ...] | None = attrs.field(
        eq=lambda names: _unless_default(names, "x")
    )
    warnings: tuple[str, ...] = attrs.field(eq=False)
    """What was found doubtful in the model's file or data. Results repeat them."""
    # The first number that its double does not stand for, as `rounding.rounded` describes it.
    _rounded: str = attrs.field(default="", eq=False, alias="_rounded")
    # The pandas labels that the rows and the columns came with. Later data are matched to them.
    _labels: _Labels = attrs.field(default=_NO_LABELS, eq=False, alias="_labels")

    def __init__(
        self,
        costs: ArrayLike,
        matrix: Any,
        row_lower: ArrayLike = -math.inf,
        row_upper: ArrayLike = math.inf,
        column_lower: ArrayLike = 0.0,
        column_upper: ArrayLike = math.inf,
        *,
        maximize: bool = False,
        constant: float = 0.0,
        integer: ArrayLike = False,
        name: str = "",
        objective_name: str = "objective",
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
        warnings: Iterable[str] = (),
        _rounded: str = "",
        _labels: _Labels = _NO_LABELS,
    ) -> None:
        remarks = Remarks()
        if any_labelled_row(matrix):
            matrix = as_table(matrix, remarks)
        given = row_lower, row_upper, costs, column_lower, column_upper, integer
        if any_labelled(matrix, *given):
            by_row = NewLines(0, row_names, remarks, _labels[0])
            by_column = NewLines(1, column_names, remarks, _labels[1])
            matrix, *vectors = _aligned(by_row, by_column, matrix, given)
            row_lower, row_upper, costs, column_lower, column_upper, integer = vectors
            row_names, column_names = by_row.names, by_column.names
            _labels = by_row.kept, by_column.kept
        columns = ColumnMatrix.from_data(matrix, "matrix", remarks)
        m, n = columns.shape
        if _labels is not _NO_LABELS:  # `attrs.evolve` passes them on, whatever the new shape.
            _labels = _that_fit(_labels[0], m), _that_fit(_labels[1], n)
        self.__attrs_init__(
            frozen(as_costs(costs, n, "costs", remarks)),
            columns,
            frozen(as_bounds(row_lower, m, "row_lower", remarks)),
            frozen(as_bounds(row_upper, m, "row_upper", remarks)),
            frozen(as_bounds(column_lower, n, "column_lower", remarks)),
            frozen(as_bounds(column_upper, n, "column_upper", remarks)),
            as_sense(maximize),
            as_constant(constant, remarks),
            frozen(
                np.zeros(n, bool) if integer is False else as_vector(integer, n, "integer") != 0
            ),
            str(name),
            str(objective_name),
            as_names(row_names, m, "row_names"),
            as_names(column_names, n, "column_names"),
            remarks.give_out(tuple(warnings)) if remarks.warnings else tuple(warnings),
            _rounded or remarks.rounded,
            _labels,
        )

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._matrix.shape

    @property
    def matrix(self) -> csc_array[np.float64]:
        """The constraint matrix, as a read-only SciPy array."""
        return self._matrix.to_scipy()

    @cached_property
    def columns(self) -> ColumnMatrix:
        """The same matrix without SciPy. Internal."""
        return self._matrix

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return self._row_names or tuple(map(self.row_name, range(self.shape[0])))

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        return self._column_names or tuple(map(self.column_name, range(self.shape[1])))

    @cached_property
    def integer_count(self) -> int:
        """How many columns are marked as integer. Internal."""
        return int(np.count_nonzero(self.integer))

    def row_name(self, i: int) -> str:
        """One name, without making them all. Internal."""
        return self._row_names[i] if self._row_names else f"r{i}"

    def column_name(self, j: int) -> str:
        return self._column_names[j] if self._column_names else f"x{j}"

    def by_name(self, vector: str = "costs") -> dict[str, float]:
        """The costs or one of the four bounds, keyed by the names of the rows or columns."""
        if vector not in _VECTORS:
            raise ModelError(f"no vector {vector!r}: choose from {', '.join(_VECTORS)}")
        names = self.row_names if vector.startswith("row") else self.column_names
        return dict(zip(names, getattr(self, vector).tolist(), strict=True))

    def _with(self, **fields: Any) -> Model:
        """A copy that shares all but `fields`, which are trusted."""
        state = self.__dict__ | fields
        if (matrix := fields.get("_matrix")) is not None:
            state["columns"], state["shape"] = matrix, matrix.shape
            for cached in ("row_names", "column_names", "integer_count"):
                if cached in state and cached not in fields:
                    del state[cached]
        return assemble(Model, state)

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False) | {"_matrix": self._matrix.parts()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for key, value in state.items():
            self.__dict__[key] = frozen(value) if isinstance(value, np.ndarray) else value
        # Older pickles hold the matrix itself.
        if not isinstance(self._matrix, ColumnMatrix):
            self.__dict__["_matrix"] = ColumnMatrix(*state["_matrix"])

    def __hash__(self) -> int:
        # Adding zero turns -0.0 into the 0.0 that it equals.
        vectors = [(getattr(self, vector) + 0.0).tobytes() for vector in _VECTORS]
        return hash((self._matrix, self.maximize, self.constant, self.name, *vectors))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        sense = "maximize" if self.maximize else "minimize"
        m, n = self.shape
        return f"<Model{name}: {sense}, {m} rows, {n} columns, {len(self._matrix.value)} nonzeros>"


def _aligned(rows: NewLines, columns: NewLines, matrix: Any, vectors: Iterable[Any]) -> list[Any]:
    """The matrix, the bounds of the rows and the vectors of the columns, each in their order."""
    aligned = [columns.align_matrix(rows.align_matrix(matrix))]
    arguments = "row_lower", "row_upper", "costs", "column_lower", "column_upper", "integer"
    for what, data in zip(arguments, vectors, strict=True):
        lines = rows if what.startswith("row") else columns
        lines.check_against(matrix, data, what)
        aligned.append(lines.align(data, what))
    return aligned


def _that_fit(labels: tuple[Kept, ...], size: int) -> tuple[Kept, ...]:
    return tuple((keys, levels) for keys, levels in labels if len(keys) <= size)


def _unless_default(names: tuple[str, ...] | None, prefix: str) -> tuple[str, ...] | None:
    """A model with no names equals the one that its file gives back, with the default ones."""
    return None if all(name == f"{prefix}{k}" for k, name in enumerate(names or ())) else names


def as_names(data: Iterable[str] | None, size: int, what: str) -> tuple[str, ...] | None:
    if data is None:
        return None
    if isinstance(data, str) or not isinstance(data, Iterable):
        raise ModelError(f"{what} must be a sequence of strings")
    names = tuple(data)
    if len(names) != size:
        raise ModelError(f"{what} has {len(names)} names, but {size} are expected")
    if isinstance(data, UniqueNames):
        return names
    if not all(issubclass(kind, str) for kind in set(map(type, names))):
        raise ModelError(f"{what} must be a sequence of strings")
    if len(set(names)) != size:
        raise ModelError(f"{what} repeats {Counter(names).most_common(1)[0][0]!r}")
    return names
