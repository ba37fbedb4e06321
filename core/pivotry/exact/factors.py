"""Exact solves with a basis, by substitution through the blocks of its triangular form."""

from typing import NamedTuple

from gmpy2 import mpq

from pivotry.exact.blocks import Pattern
from pivotry.exact.elimination import RationalLU
from pivotry.exact.lifting import LiftedLU
from pivotry.exact.program import ONE, ZERO, Line, Program, Scaled, less_product, subtract

# Smaller blocks are eliminated in rationals faster than lifting can start.
LIFTED_ROWS = 8
# The denominators of this many of the largest blocks become a solution's scale. Those of very
# many blocks would together be far longer than any one entry's.
SCALING_BLOCKS = 4


class Block(NamedTuple):
    rows: list[int]
    variables: list[int]
    lu: RationalLU | LiftedLU
    outside: list[Line]
    """What its columns have in the rows of later blocks."""


class Factors:
    """The factors of the columns of some variables. Solves need `basic` to be those variables."""

    def __init__(self, program: Program, variables: list[int], regular: bool) -> None:
        """`regular` says that the variables are known to be a basis."""
        self.program, self.work = program, program.work
        pattern = Pattern([program.columns[j] for j in variables], program.m, self.work)
        self.basic = [
            variables[k] if k >= 0 else program.n + i for i, k in enumerate(pattern.matching())
        ]
        """A basis, by row: the variables that have pivots, and the other rows' activities."""
        self.work.spend(0.5 * program.m)
        self.blocks: list[int | Block] = [
            rows[0] if len(rows) == 1 else self._factorize(rows, regular)
            for rows in pattern.blocks()
        ]
        """A block of one entry is given as its row."""
        large = [block.rows for block in self.blocks if isinstance(block, Block)]
        self.scaling = {rows[0] for rows in sorted(large, key=len, reverse=True)[:SCALING_BLOCKS]}

    def _factorize(self, rows: list[int], regular: bool) -> Block:
        variables = [self.basic[i] for i in rows]
        places = {i: k for k, i in enumerate(rows)}
        inside: list[Line] = []
        outside: list[Line] = []
        for j in variables:
            entries = self.program.columns[j].items()
            self.work.spend(1 + 0.2 * len(entries))
            inside.append({places[i]: entry for i, entry in entries if i in places})
            outside.append({i: entry for i, entry in entries if i not in places})
        lu: RationalLU | LiftedLU | None = None
        if len(rows) >= LIFTED_ROWS:
            lu = LiftedLU(inside, self.work)
        # The prime may divide the determinant of a regular block.
        if lu is None or (regular and len(lu.pivots) < len(rows)):
            lu = RationalLU(inside, self.work)
        for i in rows:
            self.basic[i] = self.program.n + i
        for row, column in lu.pivots:
            self.basic[rows[row]] = variables[column]
        return Block(rows, variables, lu, outside)

    def solve(self, rhs: list[mpq]) -> Scaled:
        """The z that is zero off the basis and has `columns @ z = rhs`. Overwrites `rhs`."""
        columns, work = self.program.columns, self.work
        z, scale = [ZERO] * len(columns), ONE
        work.spend(0.1 * len(rhs))
        for block in self.blocks:
            if isinstance(block, int):
                if rhs[block]:
                    j = self.basic[block]
                    z[j] = rhs[block] / columns[j][block]
                    subtract(rhs, columns[j], z[j], work)
            elif any(part := [rhs[i] for i in block.rows]):
                values, factor = self._rescaled(block, block.lu.solve(part), z, rhs)
                scale *= factor
                for j, rest, value in zip(block.variables, block.outside, values, strict=True):
                    z[j] = value
                    subtract(rhs, rest, value, work)
        return Scaled(z, scale)

    def solve_transposed(self, costs: list[mpq]) -> Scaled:
        """The y with `y @ columns[j] = costs[j]` for each basic variable j."""
        columns, work = self.program.columns, self.work
        y, scale = [ZERO] * self.program.m, ONE
        for block in reversed(self.blocks):
            if isinstance(block, int):
                j = self.basic[block]
                if rest := less_product(costs[j] * scale, columns[j], y, work):
                    y[block] = rest / columns[j][block]
                continue
            pairs = zip(block.variables, block.outside, strict=True)
            if any(part := [less_product(costs[j] * scale, line, y, work) for j, line in pairs]):
                values, factor = self._rescaled(block, block.lu.solve_transposed(part), y)
                scale *= factor
                for i, value in zip(block.rows, values, strict=True):
                    y[i] = value
        return Scaled(y, scale)

    def _rescaled(self, block: Block, solution: Scaled, *others: list[mpq]) -> Scaled:
        """Bring a block's solution and the other vectors to one scale, by changing either."""
        if solution.scale == 1:
            return solution
        if block.rows[0] not in self.scaling:
            self._multiply(solution.values, 1 / solution.scale)
            return Scaled(solution.values, ONE)
        for vector in others:
            self._multiply(vector, solution.scale)
        return solution

    def _multiply(self, vector: list[mpq], factor: mpq) -> None:
        self.work.spend(0.05 * len(vector))
        for k, value in enumerate(vector):
            if value:
                vector[k] = value * factor
                self.work.operate(1, vector[k])
