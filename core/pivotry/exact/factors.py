"""Exact solves with a basis: singletons by substitution, and the nucleus by elimination."""

from gmpy2 import mpq

from pivotry.exact.elimination import RationalLU
from pivotry.exact.program import ONE, ZERO, Line, Program, Scaled, less_product, subtract

Singleton = tuple[int, int, mpq, Line]
"""The row and the variable of a pivot, the pivot, and the rest of its column."""


class Factors:
    """The columns of some variables in block triangular form: row singletons, the nucleus, and
    column singletons. Solves need the variables to be a basis, which `completed` makes them.
    """

    def __init__(self, program: Program, variables: list[int]) -> None:
        self.program, self.work = program, program.work
        self.first: list[Singleton] = []
        self.last: list[Singleton] = []
        self.rows, self.variables = self._take_singletons(variables)
        """Those of the nucleus."""
        places = {i: k for k, i in enumerate(self.rows)}
        inside: list[Line] = []
        self.outside: list[Line] = []
        """What the columns of the nucleus have in other rows."""
        for j in self.variables:
            entries = program.columns[j].items()
            self.work.spend(1 + 0.2 * len(entries))
            inside.append({places[i]: entry for i, entry in entries if i in places})
            self.outside.append({i: entry for i, entry in entries if i not in places})
        self.nucleus = RationalLU(inside, len(self.rows), self.work)

    def _take_singletons(self, variables: list[int]) -> tuple[list[int], list[int]]:
        """Fill `first` and `last`, and return the rows and the variables that are left."""
        columns, work = self.program.columns, self.work
        rows: dict[int, list[int]] = {i: [] for i in range(self.program.m)}
        counts = {j: len(columns[j]) for j in variables}
        for j in variables:
            work.spend(2 + 0.2 * counts[j])
            for i in columns[j]:
                rows[i].append(j)

        queue = [j for j in variables if counts[j] == 1]
        for j in queue:
            if counts[j] == 1:
                i = next(i for i in columns[j] if i in rows)
                self.last.append(self._singleton(i, j))
                for other in rows.pop(i):
                    counts[other] -= 1
                    if counts[other] == 1:
                        queue.append(other)
        self.last.reverse()

        # A column with no count left is a pivot's, or depends on those.
        left = {j for j in variables if counts[j]}
        counts = {i: len(row) for i, row in rows.items()}
        queue = [i for i in rows if counts[i] == 1]
        for i in queue:
            if counts[i] == 1:
                j = next(j for j in rows.pop(i) if j in left)
                left.remove(j)
                self.first.append(self._singleton(i, j))
                for other in columns[j]:
                    if other in rows:
                        counts[other] -= 1
                        if counts[other] == 1:
                            queue.append(other)
        return list(rows), sorted(left)

    def _singleton(self, i: int, j: int) -> Singleton:
        rest = self.program.columns[j].copy()
        self.work.spend(1.5 + 0.1 * len(rest))
        return i, j, rest.pop(i), rest

    def completed(self) -> list[int]:
        """A basis: the variables that have pivots, and the activities of the rows with none."""
        basis = [self.program.n + i for i in range(self.program.m)]
        for i, j, _, _ in self.first + self.last:
            basis[i] = j
        for row, column in self.nucleus.pivots:
            basis[self.rows[row]] = self.variables[column]
        return sorted(basis)

    def solve(self, rhs: list[mpq]) -> Scaled:
        """The z that is zero off the basis and has `columns @ z = rhs`. Overwrites `rhs`."""
        z = [ZERO] * len(self.program.columns)
        self._substitute(self.first, rhs, z)
        values, scale = self.nucleus.solve([rhs[i] for i in self.rows])
        z, rhs = self._times(z, scale), self._times(rhs, scale)
        for j, rest, value in zip(self.variables, self.outside, values, strict=True):
            z[j] = value
            subtract(rhs, rest, value, self.work)
        self._substitute(self.last, rhs, z)
        return Scaled(z, scale)

    def solve_transposed(self, costs: list[mpq]) -> Scaled:
        """The y with `y @ columns[j] = costs[j]` for each basic variable j."""
        y = [ZERO] * self.program.m
        self._substitute_transposed(self.last, costs, ONE, y)
        pairs = zip(self.variables, self.outside, strict=True)
        rhs = [less_product(costs[j], rest, y, self.work) for j, rest in pairs]
        values, scale = self.nucleus.solve_transposed(rhs)
        y = self._times(y, scale)
        for i, value in zip(self.rows, values, strict=True):
            y[i] = value
        self._substitute_transposed(self.first, costs, scale, y)
        return Scaled(y, scale)

    def _substitute(self, singletons: list[Singleton], rhs: list[mpq], z: list[mpq]) -> None:
        self.work.spend(0.2 * len(singletons))
        for i, j, pivot, rest in singletons:
            if rhs[i]:
                z[j] = rhs[i] / pivot
                subtract(rhs, rest, z[j], self.work)

    def _substitute_transposed(
        self, singletons: list[Singleton], costs: list[mpq], scale: mpq, y: list[mpq]
    ) -> None:
        for i, j, pivot, rest in reversed(singletons):
            y[i] = less_product(costs[j] * scale, rest, y, self.work) / pivot

    def _times(self, vector: list[mpq], scale: mpq) -> list[mpq]:
        if scale != 1:
            for k, value in enumerate(vector):
                if value:
                    vector[k] = value * scale
                    self.work.operate(1, vector[k])
        return vector
