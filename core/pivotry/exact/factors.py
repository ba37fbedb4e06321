"""Exact solves with a basis, by substitution through the blocks of its triangular form."""

from __future__ import annotations

from typing import Any, NamedTuple

import cython
from cython.cimports.pivotry.exact.meter import Meter
from cython.cimports.pivotry.exact.vectors import less_product, multiply, subtract
from gmpy2 import mpq

from pivotry.exact.blocks import Pattern
from pivotry.exact.elimination import RationalLU
from pivotry.exact.lifting import LiftedLU
from pivotry.exact.program import Program
from pivotry.exact.vectors import ONE, ZERO, Line, Scaled, bits_of

# Smaller blocks are eliminated in rationals faster than lifting can start.
LIFTED_ROWS = 8
# A solution's scale takes in a block's denominator if that is long, and at least a share of its own
# length. So it is at most a few times as long as one of them, however many blocks there are.
SCALING_BITS = 200
SCALING_SHARE = 0.3
# Each pivot solves for the point, the duals, and a row or a column.
REMEMBERED = 3


class Block(NamedTuple):
    rows: list[int]
    variables: list[int]
    lu: RationalLU | LiftedLU
    outside: list[Line]
    """What its columns have in the rows of later blocks."""
    solved: list[tuple[bool, list[mpq], Scaled]]
    """Its latest systems: whether transposed, the right-hand side, and the solution."""


@cython.final
@cython.cclass
class BlockFactors:
    """The factors of the columns of some variables. Solves need `basic` to be those variables."""

    meter: Meter
    columns: list[Line]
    basic = cython.declare(list, visibility="readonly")
    """A basis, by row: the variables that have pivots, and the other rows' activities."""
    blocks: list[Any]
    """Each is a `Block`, or only its row if it has one."""
    known: dict[Any, Block]
    """The blocks by their rows and variables, for the next basis: a pivot leaves most alone."""

    def __init__(
        self,
        program: Program,
        variables: list[int],
        regular: bool,
        earlier: BlockFactors | None = None,
    ) -> None:
        """`regular` says that the variables are known to be a basis."""
        self.columns, self.meter, n = program.columns, program.meter, program.n
        pattern = Pattern([self.columns[j] for j in variables], program.m, self.meter)
        self.basic = [variables[k] if k >= 0 else n + i for i, k in enumerate(pattern.matching())]
        self.meter.spend(40 + 0.7 * program.m)
        self.blocks, self.known = [], {}
        for rows in pattern.blocks():
            if len(rows) == 1:
                self.blocks.append(rows[0])
                continue
            key = frozenset(rows), frozenset([self.basic[i] for i in rows])
            block = None if earlier is None else earlier.known.get(key)
            block = self.known[key] = block or self._factorize(rows, regular)
            self.blocks.append(block)
            for i in rows:
                self.basic[i] = n + i
            for row, k in block.lu.pivots:
                self.basic[block.rows[row]] = block.variables[k]

    def _factorize(self, rows: list[int], regular: bool) -> Block:
        variables = [self.basic[i] for i in rows]
        places = {i: k for k, i in enumerate(rows)}
        inside: list[Line] = []
        outside: list[Line] = []
        for j in variables:
            column: dict[int, mpq] = self.columns[j]
            self.meter.spend(1 + 0.1 * len(column))
            inside.append({places[i]: entry for i, entry in column.items() if i in places})
            outside.append({i: entry for i, entry in column.items() if i not in places})
        lu: RationalLU | LiftedLU | None = None
        if len(rows) >= LIFTED_ROWS:
            lu = LiftedLU(inside, self.meter)
        # The prime may divide the determinant of a regular block.
        if lu is None or (regular and len(lu.pivots) < len(rows)):
            lu = RationalLU(inside, self.meter)
        return Block(rows, variables, lu, outside, [])

    def solve(self, rhs: list[mpq]) -> Scaled:
        """The z that is zero off the basis and has `columns @ z = rhs`. Overwrites `rhs`."""
        columns, meter = self.columns, self.meter
        z, scale = [ZERO] * len(columns), ONE
        meter.spend(0.1 * len(rhs))
        for block in self.blocks:
            if isinstance(block, int):
                if rhs[block]:
                    j = self.basic[block]
                    z[j] = rhs[block] / columns[j][block]
                    if len(columns[j]) > 1:
                        subtract(rhs, columns[j], z[j], meter)
                    else:
                        meter.reserve(1, bits_of(z[j]))
            elif any(part := [rhs[i] for i in block.rows]):
                values, factor = self._solve_block(block, part, scale, False)
                z, rhs = multiply(z, factor, meter), multiply(rhs, factor, meter)
                scale *= factor
                for j, rest, value in zip(block.variables, block.outside, values, strict=True):
                    z[j] = value
                    subtract(rhs, rest, value, meter)
        return Scaled(z, scale)

    def solve_transposed(self, costs: list[mpq]) -> Scaled:
        """The y with `y @ columns[j] = costs[j]` for each basic variable j."""
        columns, meter = self.columns, self.meter
        y, scale = [ZERO] * len(self.basic), ONE
        for block in reversed(self.blocks):
            if isinstance(block, int):
                j = self.basic[block]
                if rest := less_product(costs[j] and costs[j] * scale, columns[j], y, meter):
                    y[block] = rest / columns[j][block]
                continue
            pairs = zip(block.variables, block.outside, strict=True)
            if any(part := [less_product(costs[j] * scale, line, y, meter) for j, line in pairs]):
                values, factor = self._solve_block(block, part, scale, True)
                y = multiply(y, factor, meter)
                scale *= factor
                for i, value in zip(block.rows, values, strict=True):
                    y[i] = value
        return Scaled(y, scale)

    def _solve_block(self, block: Block, rhs: list[mpq], scale: mpq, transposed: bool) -> Scaled:
        """The solution has a scale other than 1 only if the whole vector should take it on."""
        for k, (was_transposed, earlier, _) in enumerate(block.solved):
            if was_transposed == transposed and earlier == rhs:
                solution = block.solved.pop(k)[2]
                break
        else:
            solution = (block.lu.solve_transposed if transposed else block.lu.solve)(rhs.copy())
        least = max(SCALING_BITS, SCALING_SHARE * scale.numerator.bit_length())
        if solution.scale.numerator.bit_length() < least:
            solution = Scaled(multiply(solution.values, 1 / solution.scale, self.meter), ONE)
        block.solved[:] = [(transposed, rhs, solution), *block.solved[: REMEMBERED - 1]]
        return solution
