"""The `dual-residual` refactor policy, one of those that Seo, Kim and Park list."""

import pivotry
from pivotry_plugins.refactor_policies.limits import ResidualLimit


class DualResidual(ResidualLimit):
    """Factorize again when max |y B - c| passes a limit.

    c holds the basic costs of the scaled model, and y the multipliers that the updated factors
    give for them. It costs a solve with a dense right-hand side and a pass over the basis.
    """

    name = "dual-residual"
    limit = pivotry.Option(1e-9, "The largest residual allowed.", above=0.0)

    def residual(self, stats: pivotry.FactorStats) -> float:
        return stats.dual_residual()


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [DualResidual]
