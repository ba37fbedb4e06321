"""The decimal that a double stands for, against Python's own shortest form and fractions."""

import math
import random
from fractions import Fraction

import pytest

from pivotry.model.decimals import remainder


@pytest.mark.parametrize("digits", [1, 2, 7, 13, 14])
def test_a_written_number_gets_the_rest_of_its_decimal(digits):
    dice = random.Random(digits)
    edges = [10 ** (digits - 1), 10**digits - 1]
    for whole in edges + [dice.randint(*edges) for _ in range(60)]:
        for exponent in range(-30, 34):
            text = f"{dice.choice('+-')}{whole}e{exponent - digits + 1}"
            number = float(text)
            error = Fraction(text) - Fraction(number) - Fraction(remainder(number))
            assert abs(error) <= 1e-31 * abs(number), text


def test_a_longer_number_was_computed():
    dice = random.Random(0)
    numbers = [dice.uniform(-1, 1) * 10.0 ** dice.randint(-28, 33) for _ in range(20_000)]
    for number in [0.1 + 0.2, 1 / 3, 123456789012345.0, 1.00000000000001, *numbers]:
        assert math.isnan(remainder(number)) == (float(f"{number:.14g}") != number), number


@pytest.mark.parametrize("number", [1e-300, 5e-324, 1e300])
def test_a_number_out_of_range_counts_as_computed(number):
    assert math.isnan(remainder(number))
