"""The `min-diagonal` refactor policy, one of those that Seo, Kim and Park compare."""

import math

import pivotry
from pivotry_plugins.refactor_policies.limits import DiagonalLimit


class MinDiagonal(DiagonalLimit):
    """Factorize again when the smallest magnitude on U's diagonal falls under a floor.

    Every solve divides by that entry, and so magnifies its errors by it. The floor is absolute, in
    the units of the scaled model.
    """

    name = "min-diagonal"
    floor = pivotry.Option(1e-6, "The smallest magnitude allowed.", above=0.0)

    def bounds(self) -> tuple[float, float]:
        return self.floor, math.inf


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [MinDiagonal]
