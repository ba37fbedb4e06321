"""Exact solves with a basis, each verified by multiplying back."""

import random

import numpy as np
import pytest
from gmpy2 import is_prime, mpq, mpz
from scipy.sparse import csc_array
from scipy.sparse.csgraph import connected_components, structural_rank

import pivotry
from pivotry.exact.blocks import Pattern
from pivotry.exact.elimination import RationalLU
from pivotry.exact.factors import BlockFactors
from pivotry.exact.lifting import LiftedLU, short_fraction
from pivotry.exact.meter import Meter
from pivotry.exact.modular import PRIME
from pivotry.exact.program import Program

METER = Meter(None, None)


def lines(matrix):
    return [{i: mpq(entry) for i, entry in enumerate(column) if entry} for column in matrix.T]


def unscaled(solution):
    return np.array([value / solution.scale for value in solution.values])


def assert_solves(lu, matrix, rhs):
    assert (matrix @ unscaled(lu.solve(list(rhs)))[: len(rhs)]).tolist() == rhs
    assert (unscaled(lu.solve_transposed(list(rhs))) @ matrix).tolist() == rhs


@pytest.mark.parametrize("kind", [RationalLU, LiftedLU])
@pytest.mark.parametrize(("entry_bits", "rhs_bits"), [(2, 2), (31, 3), (200, 60), (5, 2000)])
def test_random_systems(kind, entry_bits, rhs_bits):
    dice = random.Random(entry_bits)

    def number(bits, density):
        above = dice.randint(-(2**bits), 2**bits) * (dice.random() < density)
        return mpq(above, 10 ** dice.randrange(1 + bits // 4))

    for size in (1, 2, 7, 16):
        matrix = np.array([[number(entry_bits, 0.4) for _ in range(size)] for _ in range(size)])
        matrix[range(size), dice.sample(range(size), size)] += mpq(1, 7)
        rhs = [number(rhs_bits, 0.8) for _ in range(size)]
        assert_solves(kind(lines(matrix), METER), matrix, rhs)


def test_lifting_finds_factors_that_the_first_denominator_lacks():
    """Among so many small denominators, a mixture of the unknowns loses some."""
    for first in range(2, 30):
        matrix = np.diag([mpq(k) for k in range(first, first + 12)])
        assert_solves(LiftedLU(lines(matrix), METER), matrix, [mpq(1)] * 12)


def test_lifting_is_not_misled_by_digits_that_start_like_a_short_fraction():
    matrix = np.array([[1 + mpq(PRIME) ** 40]])
    assert_solves(LiftedLU(lines(matrix), METER), matrix, [mpq(1)])


@pytest.mark.parametrize("kind", [RationalLU, LiftedLU])
def test_the_pivots_of_a_singular_matrix_span_it(kind):
    rng = np.random.default_rng(0)
    for rank in range(1, 9):
        matrix = rng.integers(-2, 3, (9, rank)) @ rng.integers(-2, 3, (rank, 9))
        rows, columns = zip(*kind(lines(matrix.astype(object)), METER).pivots, strict=True)
        assert len(rows) == np.linalg.matrix_rank(matrix)
        assert len(rows) == np.linalg.matrix_rank(matrix[np.ix_(rows, columns)])


def test_a_basis_whose_determinant_is_the_prime():
    assert is_prime(PRIME)
    matrix = np.eye(9, dtype=int) - np.roll(np.eye(9, dtype=int), 1, axis=0)
    matrix[0, 0] += PRIME
    assert len(LiftedLU(lines(matrix.astype(object)), METER).pivots) == 8
    factors = BlockFactors(Program(pivotry.Model(np.zeros(9), matrix), METER), list(range(9)), True)
    assert_solves(factors, matrix.astype(object), [mpq(k) for k in range(9)])


def test_a_chain_of_blocks_with_long_denominators():
    rng = np.random.default_rng(0)
    block = np.repeat(np.arange(10), [9, 1, 3, 10, 8, 1, 12, 9, 2, 8])
    size = len(block)
    below = (block[:, None] > block) & (rng.random((size, size)) < 0.05)
    matrix = rng.integers(1, 10**9, (size, size)) * ((block[:, None] == block) | below)
    matrix = matrix[rng.permutation(size)][:, rng.permutation(size)]
    factors = BlockFactors(
        Program(pivotry.Model(np.zeros(size), matrix), METER), list(range(size)), True
    )
    assert_solves(factors, matrix.astype(object), [mpq(k, 3) for k in range(size)])


@pytest.mark.parametrize("bits", [1, 30, 64, 700, 5000])
def test_a_fraction_is_found_from_its_residue(bits):
    dice = random.Random(bits)
    value = mpq(dice.randint(-(8**bits), 8**bits), dice.randint(1, 2**bits))
    enough, too_short = (mpz(PRIME) ** (share * bits // 30 + 3) for share in (4, 2))
    residue = value.numerator * pow(value.denominator, -1, enough) % enough
    assert short_fraction(residue, enough, METER) == (value.numerator, value.denominator)
    if bits > 30:
        assert short_fraction(residue % too_short, too_short, METER) is None


def test_the_blocks_are_the_strong_components_in_order():
    rng = np.random.default_rng(0)
    for _ in range(100):
        matrix = rng.random(rng.integers(1, 30, 2)) < rng.uniform(0.03, 0.2)
        height = len(matrix)
        pattern = Pattern(lines(matrix.astype(int).astype(object)), height, METER)
        matched = [(i, j) for i, j in enumerate(pattern.matching()) if j >= 0]
        assert len({j for _, j in matched}) == len(matched) == structural_rank(csc_array(matrix))
        square = np.eye(height, dtype=bool)
        for i, j in matched:
            assert matrix[i, j]
            square[:, i] = matrix[:, j]
        blocks = pattern.blocks()
        place = {i: k for k, rows in enumerate(blocks) for i in rows}
        assert len(blocks) == connected_components(square, connection="strong")[0]
        assert all(place[i] >= place[j] for i, j in np.argwhere(square))


def test_the_next_basis_reuses_the_blocks_that_a_pivot_leaves_alone():
    rng = np.random.default_rng(0)
    matrix = np.kron(np.eye(10, dtype=int), np.ones((9, 10), int))
    matrix *= rng.integers(1, 10**9, matrix.shape)
    meter = Meter(None, None)
    program = Program(pivotry.Model(np.zeros(100), matrix), meter)
    before = [j for j in range(100) if j % 10]
    after = [0, *before[1:]]
    rhs = [mpq(k) for k in range(90)]
    earlier = BlockFactors(program, before, True)
    earlier.solve(rhs.copy())
    afresh = meter.spent
    z = unscaled(BlockFactors(program, after, True, earlier).solve(rhs.copy()))
    assert (matrix.astype(object) @ z[:100]).tolist() == rhs
    assert meter.spent - afresh < 0.3 * afresh
