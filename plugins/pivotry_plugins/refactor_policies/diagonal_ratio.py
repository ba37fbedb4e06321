"""The `diagonal-ratio` refactor policy, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.refactor_policies.limits import DiagonalLimit


class DiagonalRatio(DiagonalLimit):
    """Factorize again when the largest magnitude on U's diagonal is too far above the smallest.

    The ratio is a lower bound on the condition number of U, and costs next to nothing. It rises
    when an update leaves a tiny or a huge pivot that a fresh choice of pivots would avoid.
    """

    name = "diagonal-ratio"
    limit = pivotry.Option(1e8, "The largest ratio allowed.", minimum=1.0)

    def bounds(self) -> tuple[float, float]:
        return 0.0, self.limit


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [DiagonalRatio]
