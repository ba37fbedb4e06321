"""What the families of hard models are written with: exact decimal data, and seeded choices."""

import random
from decimal import Decimal
from math import inf

import numpy as np

import pivotry


def double(number):
    if not isinstance(number, float) and Decimal(repr(float(number))) != number:
        raise ValueError(f"{number} has too many digits for a double")
    return float(number)


class Draft:
    """A minimization, written one column or row at a time."""

    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, cost=0, lower=0, upper=inf):
        self.columns.append((cost, lower, upper))
        return len(self.columns) - 1

    def row(self, entries, sense, side):
        lower, upper = {"<=": (-inf, side), ">=": (side, inf), "=": (side, side)}[sense]
        self.rows.append((entries, lower, upper))

    def row_near(self, point, entries, sense, slack):
        """A row that the point satisfies with this slack, or violates if the slack is negative."""
        activity = sum(entry * point[j] for j, entry in entries.items())
        self.row(entries, sense, activity + {"<=": slack, ">=": -slack, "=": min(slack, 0)}[sense])

    def model(self, maximize):
        """To maximize, the costs change sign, which leaves the same problem."""
        matrix = np.zeros((len(self.rows), len(self.columns)))
        for i, (entries, _, _) in enumerate(self.rows):
            matrix[i, list(entries)] = list(map(double, entries.values()))
        costs, *bounds = np.array([list(map(double, column)) for column in self.columns]).T
        sides = np.array([list(map(double, sides)) for _, *sides in self.rows]).T
        return pivotry.Model(
            -costs if maximize else costs, matrix, *sides, *bounds, maximize=maximize
        )


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def sign(self):
        return self.choice([-1, 1])

    def digit(self):
        """From -9 to 9, but not 0."""
        return self.sign() * self.randint(1, 9)

    def power(self, least, most):
        return Decimal(10) ** self.randint(least, most)

    def sense(self):
        return self.choice(["<=", "<=", ">=", ">=", "="])

    def sparse_row(self, columns):
        return {j: self.digit() for j in self.sample(range(columns), self.randint(2, 4))}

    def slacks(self, rows):
        """In units: many are 0, for degeneracy, and in one model of four a few are negative."""
        slacks = [self.choice([0, self.randint(1, 9)]) for _ in range(rows)]
        if self.chance(0.25):
            for i in self.sample(range(rows), 1 + rows // 8):
                slacks[i] = -self.randint(1, 9)
        return slacks
