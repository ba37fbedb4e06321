"""The copy of a modelling layer's program that a `Solver` follows from one solve to the next.

Such layers change one number at a time, in any order, and go by keys. A `Solver` wants arrays, and
goes by indices that move. So changes are noted here, and passed on together at the next solve.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from itertools import chain, compress
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from pivotry.driver.run import Progress
from pivotry.editing import carry
from pivotry.editing.carry import origin_of
from pivotry.editing.solver import Solver
from pivotry.errors import ModelError
from pivotry.interop.common import unmark_fixed
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.result import Interrupted, Result
from pivotry.strategy.config import Config

Key: TypeAlias = Hashable
Terms: TypeAlias = Mapping[Any, float]


class KeyedLines:
    """The rows or the columns. One that goes and comes back between solves keeps its place."""

    def __init__(self, describe: Callable[[Any], str]) -> None:
        self.describe = describe
        self.bounds: dict[Key, tuple[float, float]] = {}
        # The nonzeros of each line, by the key of the line that crosses it there.
        self.terms: dict[Key, dict[Key, float]] = {}
        # Each line's index in the last solve. The dict is replaced and never changed.
        self.places: dict[Key, int] = {}
        # The lines that have come, gone or got other bounds since then, in order.
        self.touched: dict[Key, None] = {}

    def set_bounds(self, key: Key, lower: Any, upper: Any) -> None:
        """None is no bound. An unknown key is a new line."""
        bounds = (
            -math.inf if lower is None else float(lower),
            math.inf if upper is None else float(upper),
        )
        if self.bounds.get(key) != bounds:
            self.bounds[key] = bounds
            self.terms.setdefault(key, {})
            self.touched[key] = None

    def sides(self, keys: Iterable[Key]) -> tuple[Floats, Floats]:
        both = np.fromiter(chain.from_iterable(map(self.bounds.__getitem__, keys)), float)
        return both[::2], both[1::2]

    def block(self, keys: Iterable[Key], crossing: Mapping[Key, int]) -> csr_array[np.float64]:
        """These lines as the rows of a matrix, where they meet the lines of `crossing`."""
        terms = [self.terms[key] for key in keys]
        start = np.cumsum([0, *map(len, terms)])
        index = np.array([crossing.get(key, -1) for line in terms for key in line], int)
        value = np.fromiter(chain.from_iterable(map(dict.values, terms)), float, len(index))
        met = index >= 0
        start = np.concatenate(([0], met.cumsum()))[start]
        return csr_array((value[met], index[met], start), shape=(len(terms), len(crossing)))


class _Changes:
    """What has become of some lines since the last solve, and their places in the next."""

    def __init__(self, lines: KeyedLines) -> None:
        former, present = lines.places, lines.bounds
        self.gone = [former[key] for key in lines.touched if key in former and key not in present]
        self.new = [key for key in lines.touched if key in present and key not in former]
        self.moved = [key for key in lines.touched if key in present and key in former]
        self.kept = _numbered(key for key in former if key in present) if self.gone else former
        self.places = self.kept | _numbered(self.new, len(self.kept)) if self.new else self.kept


class Mirror:
    """A linear program by keys. The arguments tell a row or a column in the layer's own words.

    `result` is that of the last solve, and `rows.places` and `columns.places` index its vectors.
    """

    def __init__(
        self, describe_row: Callable[[Any], str], describe_column: Callable[[Any], str]
    ) -> None:
        self.rows, self.columns = KeyedLines(describe_row), KeyedLines(describe_column)
        self.costs: dict[Key, float] = {}
        self.integers: set[Key] = set()
        self.maximize = False
        self.constant = 0.0
        self.result: Result | None = None
        self._basis: Basis | None = None
        self._solver: Solver | None = None
        # What the solver holds, for the costs and the entries that have been set since.
        self._former_costs: dict[Key, float] = {}
        self._former_entries: dict[tuple[Key, Key], float] = {}

    def set_costs(self, costs: Terms) -> None:
        """The costs that are left out stay as they are."""
        for column, cost in costs.items():
            self._former_costs.setdefault(column, self.costs.get(column, 0.0))
            _put(self.costs, column, cost)

    def replace_costs(self, costs: Terms) -> None:
        self.set_costs({**dict.fromkeys(self.costs, 0.0), **costs})

    def set_entries(self, row: Key, entries: Terms) -> None:
        """The entries that are left out stay as they are."""
        terms, held = self.rows.terms[row], row in self.rows.places
        for column, entry in entries.items():
            if entry != (former := terms.get(column, 0.0)):
                if held:
                    self._former_entries.setdefault((row, column), former)
                _put(terms, column, entry)
                _put(self.columns.terms[column], row, entry)

    def replace_entries(self, row: Key, entries: Terms) -> None:
        self.set_entries(row, {**dict.fromkeys(self.rows.terms[row], 0.0), **entries})

    def remove_row(self, row: Key) -> None:
        self.replace_entries(row, {})
        _remove(self.rows, row)

    def remove_column(self, column: Key) -> None:
        self.set_costs({column: 0.0})
        for row in list(self.columns.terms[column]):
            self.set_entries(row, {column: 0.0})
        self.integers.discard(column)
        _remove(self.columns, column)

    def mark(self, column: Key, integer: bool) -> None:
        """A solve takes no notice of the marks: ask for the `free_integers` first."""
        if integer:
            self.integers.add(column)
        else:
            self.integers.discard(column)

    def free_integers(self) -> list[Any]:
        """The marked columns that are not fixed at a whole number."""
        if not self.integers:
            return []
        columns = self.columns.bounds
        marks = [column in self.integers for column in columns]
        model = unmark_fixed(self.model(self.rows.bounds, columns, integer=marks))
        return list(compress(columns, model.integer))

    def model(self, rows: Collection[Key], columns: Collection[Key], **labels: Any) -> Model:
        """The program with its lines in this order. `labels` are keywords of `Model`."""
        try:
            return Model(
                self._costs_of(columns),
                self.rows.block(rows, _numbered(columns)),
                *self.rows.sides(rows),
                *self.columns.sides(columns),
                maximize=self.maximize,
                constant=self.constant,
                **labels,
            )
        except ModelError:
            self._require_numbers()
            raise

    def basis(self, model: Model, rows: Iterable[Key], columns: Iterable[Key]) -> Basis | None:
        """The last basis, for the model of these lines."""
        origins = origin_of(rows, self.rows.places), origin_of(columns, self.columns.places)
        return self._basis and carry.basis(self._basis, model, *origins)

    def start_from(self, basis: Basis) -> None:
        """Before the first solve: a basis for the lines in the order in which they came."""
        self._basis = basis
        for lines in (self.rows, self.columns):
            lines.places = _numbered(lines.bounds)

    def solve(self, config: Config, progress: Callable[[Progress], object] | None = None) -> Result:
        """Go on from the last basis."""
        rows, columns = _Changes(self.rows), _Changes(self.columns)
        # If a change is rejected halfway, the next solve makes a new solver.
        solver, self._solver, self.result = self._solver, None, None
        if solver is None or not self._can_follow(solver, config):
            lines = rows.places, columns.places
            model = self.model(*lines)
            solver = Solver(model, config, basis=self.basis(model, *lines))
        else:
            try:
                self._pass_on(solver, rows, columns)
            except ModelError:
                self._require_numbers()
                raise
        self.rows.places, self.columns.places = rows.places, columns.places
        self.rows.touched, self.columns.touched = {}, {}
        self._former_costs, self._former_entries = {}, {}
        self._solver, self._basis = solver, None
        try:
            self.result = solver.solve(progress=progress)
        except Interrupted as interrupted:
            self._basis = interrupted.result.basis
            raise
        self._basis = self.result.basis
        return self.result

    def _can_follow(self, solver: Solver, config: Config) -> bool:
        """A solver takes no change to its config, or to the entries that it holds."""
        terms = self.rows.terms
        return (solver.config is config or solver.config == config) and all(
            terms[row].get(column, 0.0) == former
            for (row, column), former in self._former_entries.items()
            if row in terms and column in self.columns.terms and column in self.columns.places
        )

    def _pass_on(self, solver: Solver, rows: _Changes, columns: _Changes) -> None:
        if (solver.model.maximize, solver.model.constant) != (self.maximize, self.constant):
            solver.set_objective(maximize=self.maximize, constant=self.constant)
        if rows.gone:
            solver.delete_rows(rows.gone)
        if columns.gone:
            solver.delete_columns(columns.gone)
        if new := columns.new:
            block = self.columns.block(new, rows.kept).T
            solver.add_columns(self._costs_of(new), block, *self.columns.sides(new))
        if new := rows.new:
            solver.add_rows(self.rows.block(new, columns.places), *self.rows.sides(new))
        if moved := rows.moved:
            solver.set_row_bounds(_indices(moved, rows), *self.rows.sides(moved))
        if moved := columns.moved:
            solver.set_column_bounds(_indices(moved, columns), *self.columns.sides(moved))
        costs = self.costs
        repriced = [
            column
            for column, former in self._former_costs.items()
            if costs.get(column, 0.0) != former and column in columns.kept
        ]
        if repriced:
            solver.set_costs(_indices(repriced, columns), self._costs_of(repriced))

    def _costs_of(self, columns: Iterable[Key]) -> Floats:
        return np.array([self.costs.get(column, 0.0) for column in columns], float)

    def _require_numbers(self) -> None:
        """A `Model` can tell a bad number only by its index. Find it, and say whose it is."""
        rows, columns = self.rows, self.columns
        for lines in (rows, columns):
            for key, bounds in lines.bounds.items():
                if any(map(math.isnan, bounds)):
                    raise ModelError(f"{lines.describe(key)} has a bound of nan") from None
        for row, terms in (*rows.terms.items(), (None, self.costs)):
            for column, entry in terms.items():
                if not math.isfinite(entry):
                    where = "the objective" if row is None else rows.describe(row)
                    fault = f"{columns.describe(column)} has the coefficient {entry} in {where}"
                    raise ModelError(fault) from None
        if not math.isfinite(self.constant):
            raise ModelError(f"the objective has the constant {self.constant}") from None


def _numbered(keys: Iterable[Key], first: int = 0) -> dict[Key, int]:
    return {key: place for place, key in enumerate(keys, first)}


def _indices(keys: list[Key], changes: _Changes) -> Any:
    return np.array([changes.places[key] for key in keys])


def _put(terms: dict[Key, float], key: Key, number: float) -> None:
    if number:
        terms[key] = number
    else:
        terms.pop(key, None)


def _remove(lines: KeyedLines, key: Key) -> None:
    del lines.bounds[key], lines.terms[key]
    lines.touched[key] = None
