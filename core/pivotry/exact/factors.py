"""Exact solves with a basis, by substitution through the blocks of its triangular form."""

from __future__ import annotations

from typing import Any, NamedTuple

import cython
from cython.cimports.pivotry.exact.vectors import less_product, multiply, subtract
from cython.cimports.pivotry.exact.work import Work
from gmpy2 import mpq

from pivotry.exact.blocks import Pattern
from pivotry.exact.elimination import RationalLU
from pivotry.exact.lifting import LiftedLU
from pivotry.exact.program import Program
from pivotry.exact.vectors import ONE, ZERO, Line, Scaled

# Smaller blocks are eliminated in rationals faster than lifting can start.
LIFTED_ROWS = 8
# A solution's scale takes in the long denominators of the largest few blocks. Those of very many
# blocks would together be far longer than any one entry's.
SCALING_BLOCKS = 4
SCALING_BITS = 200


class Block(NamedTuple):
    rows: list[int]
    variables: list[int]
    lu: RationalLU | LiftedLU
    outside: list[Line]
    """What its columns have in the rows of later blocks."""


@cython.final
@cython.cclass
class Factors:
    """The factors of the columns of some variables. Solves need `basic` to be those variables."""

    work: Work
    columns: list[Line]
    basic = cython.declare(list, visibility="readonly")
    """A basis, by row: the variables that have pivots, and the other rows' activities."""
    blocks: list[Any]
    """Each is a `Block`, or only its row if it has one."""
    scaling: set[int]
    """The first rows of the largest blocks."""

    def __init__(self, program: Program, variables: list[int], regular: bool) -> None:
        """`regular` says that the variables are known to be a basis."""
        self.columns, self.work, n = program.columns, program.work, program.n
        pattern = Pattern([self.columns[j] for j in variables], program.m, self.work)
        self.basic = [variables[k] if k >= 0 else n + i for i, k in enumerate(pattern.matching())]
        self.work.spend(0.5 * program.m)
        self.blocks = [
            rows[0] if len(rows) == 1 else self._factorize(rows, n, regular)
            for rows in pattern.blocks()
        ]
        large = [block.rows for block in self.blocks if not isinstance(block, int)]
        self.scaling = {rows[0] for rows in sorted(large, key=len, reverse=True)[:SCALING_BLOCKS]}

    def _factorize(self, rows: list[int], n: int, regular: bool) -> Block:
        variables = [self.basic[i] for i in rows]
        places = {i: k for k, i in enumerate(rows)}
        inside: list[Line] = []
        outside: list[Line] = []
        for j in variables:
            column: dict[int, mpq] = self.columns[j]
            self.work.spend(1 + 0.1 * len(column))
            inside.append({places[i]: entry for i, entry in column.items() if i in places})
            outside.append({i: entry for i, entry in column.items() if i not in places})
        lu: RationalLU | LiftedLU | None = None
        if len(rows) >= LIFTED_ROWS:
            lu = LiftedLU(inside, self.work)
        # The prime may divide the determinant of a regular block.
        if lu is None or (regular and len(lu.pivots) < len(rows)):
            lu = RationalLU(inside, self.work)
        for i in rows:
            self.basic[i] = n + i
        for row, k in lu.pivots:
            self.basic[rows[row]] = variables[k]
        return Block(rows, variables, lu, outside)

    def solve(self, rhs: list[mpq]) -> Scaled:
        """The z that is zero off the basis and has `columns @ z = rhs`. Overwrites `rhs`."""
        columns, work = self.columns, self.work
        z, scale = [ZERO] * len(columns), ONE
        work.spend(0.1 * len(rhs))
        for block in self.blocks:
            if isinstance(block, int):
                if rhs[block]:
                    j = self.basic[block]
                    z[j] = rhs[block] / columns[j][block]
                    if len(columns[j]) > 1:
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
        columns, work = self.columns, self.work
        y, scale = [ZERO] * len(self.basic), ONE
        for block in reversed(self.blocks):
            if isinstance(block, int):
                j = self.basic[block]
                if rest := less_product(costs[j] and costs[j] * scale, columns[j], y, work):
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
        values, scale = solution
        if block.rows[0] not in self.scaling or scale.numerator.bit_length() < SCALING_BITS:
            return Scaled(multiply(values, 1 / scale, self.work), ONE)
        for vector in others:
            vector[:] = multiply(vector, scale, self.work)
        return solution
