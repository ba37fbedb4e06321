"""Ranges in floating point: the basis's two systems and their rooms, set out for the ratio tests.

The unknowns are in the engine's scaled units, where errors can be compared. Rooms and parameters
are in the model's. The default scaler's factors are powers of two, so they change no digit.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pivotry.analysis.ends import BASIC, Ends
from pivotry.driver.run import Run
from pivotry.model.arrays import Floats
from pivotry.simplex.long_sums import LongLines, long_numbers, long_products
from pivotry.simplex.ranges import RatioTests, row_ranks


class Entries(NamedTuple):
    lines: Any
    places: Any
    numbers: Floats
    """A row of doubles, and a row of what they leave off."""


def range_in_floats(found: Ends, run: Run) -> None:
    """Fill in what the factors can tell, which is nothing if they take the basis for singular."""
    n = found.model.shape[1]
    engine = run.start(run.scale(run.problem), None)
    engine.set_basis(found.status[:n], found.status[n:])
    if np.array_equal(engine.factorize() == BASIC, found.basic):
        systems = _Systems(found, run)
        systems.range_bounds()
        systems.range_costs()


class _Systems:
    def __init__(self, found: Ends, run: Run) -> None:
        self.found, self.engine = found, run.engine
        self.m, self.n = m, n = found.model.shape
        # A slack is minus its row's activity.
        self.unit = self.engine.problem.units()[0] * np.repeat([1.0, -1.0], [n, m])
        self.rank = row_ranks(self.engine)
        self.position: Any = np.zeros(n + m, np.int32)
        self.position[self.engine.basic] = np.arange(m)
        matrix = found.model.columns
        self.variables: Any = np.concatenate((matrix.entry_columns(), np.arange(n, n + m)))
        rows: Any = np.concatenate((matrix.index, np.arange(m)))
        self.ranks = self.rank[rows]
        self.numbers = long_numbers(np.append(matrix.value, np.full(m, -1.0)))
        self.numbers /= -self.unit[n:][rows]
        inside = np.flatnonzero(found.basic[self.variables])
        basic = self.variables[inside]
        scaled = self.numbers[:, inside] * self.unit[basic]
        self.basis = Entries(self.position[basic], self.ranks[inside], scaled)

    def range_bounds(self) -> None:
        found, n = self.found, self.n
        rows = n + np.flatnonzero(~found.basic[n:] & ~found.sure[n:])
        resting = np.flatnonzero(found.rest[self.variables])
        rests = long_numbers(found.rest)
        side = -long_products(self.numbers[:, resting], rests[:, self.variables[resting]])
        sides = self._sides(self.rank[rows - n], -1.0 / self.unit[rows], self.ranks[resting], side)
        variables, signs = found.primal_rooms
        bounds = long_numbers(np.where(signs > 0, found.lower[variables], found.upper[variables]))
        units = _exact(signs * self.unit[variables])
        rooms = Entries(np.arange(len(signs)), self.position[variables], units)
        tests = self._tests(False, self.basis, sides, rooms, -signs * bounds)
        ends, sure = tests.range_constants(bounds, -signs)
        activity = np.where(signs > 0, ends[:, 1], ends[:, 0])
        # Of a row's two rooms, the smaller one is assigned last.
        order = np.argsort(-np.abs(activity - bounds[0]), kind="stable")
        order = order[variables[order] >= n]
        found.ends[variables[order]] = activity[order, None]
        found.sure[variables[order]] = sure[order]
        self._range(tests, rows, rests)

    def range_costs(self) -> None:
        found, n = self.found, self.n
        costs = long_numbers(np.append(found.model.costs, np.zeros(self.m)))
        columns = np.flatnonzero(found.basic[:n])
        places, units = self.position[columns], self.unit[columns]
        sides = self._sides(places, units, places, costs[:, columns] * units)
        variables, signs = found.dual_rooms
        parts = []
        for way in (1.0, -1.0):
            room = np.full(len(found.basic), -1, np.int32)
            room[variables[signs == way]] = np.flatnonzero(signs == way)
            kept = np.flatnonzero(room[self.variables] >= 0)
            numbers = self.numbers.take(kept, 1) * (way if found.model.maximize else -way)
            parts.append(Entries(room[self.variables[kept]], self.ranks[kept], numbers))
        signs = -signs if found.model.maximize else signs
        own = costs.take(variables, 1)
        transposed = Entries(self.basis.places, self.basis.lines, self.basis.numbers)
        tests = self._tests(True, transposed, sides, _joined(*parts), signs * own)
        ends, sure = tests.range_constants(own, signs)
        kept = variables < n
        np.fmax.at(found.ends[:, 0], variables[kept], ends[kept, 0])
        np.fmin.at(found.ends[:, 1], variables[kept], ends[kept, 1])
        found.sure[variables[kept]] = True
        found.sure[variables[kept & ~sure]] = False
        self._range(tests, columns, costs)

    def _sides(self, places: Any, rates: Floats, side_places: Any, side: Floats) -> LongLines:
        count, generic = len(places), np.sin(np.arange(1.0, self.m + 1) ** 2)
        entries = _joined(
            Entries(np.arange(count), places, _exact(rates)),
            Entries(np.full(len(side_places), count), side_places, side),
            Entries(np.full(self.m, count + 1), np.arange(self.m), _exact(generic)),
        )
        return LongLines(count + 2, *entries)

    def _tests(
        self, transposed: bool, basis: Entries, sides: LongLines, rooms: Entries, constants: Floats
    ) -> RatioTests:
        m, count = self.m, constants.shape[1]
        by_unknown = LongLines(m, rooms.places, rooms.lines, rooms.numbers)
        whole = _joined(rooms, Entries(np.arange(count), np.full(count, m), constants))
        by_room = LongLines(count, *whole)
        tests = RatioTests(
            self.engine, transposed, LongLines(m, *basis), sides, by_unknown, by_room
        )
        if tests.trusted:
            self.found.note_violations(tests.violations, constants[0])
        return tests

    def _range(self, tests: RatioTests, variables: Any, values: Floats) -> None:
        ends, sure = np.full((len(variables), 2), np.nan), np.zeros(len(variables), np.int8)
        try:
            tests.range_parameters(values.take(variables, 1), ends, sure)
        finally:
            self.found.ends[variables], self.found.sure[variables] = ends, sure


def _exact(values: Floats) -> Floats:
    return np.stack((values, np.zeros(len(values))))


def _joined(*parts: Entries) -> Entries:
    return Entries(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))
