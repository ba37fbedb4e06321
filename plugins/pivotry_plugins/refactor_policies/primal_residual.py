"""The `primal-residual` refactor policy, one of those that Seo, Kim and Park list."""

import pivotry
from pivotry_plugins.refactor_policies.limits import ResidualLimit


class PrimalResidual(ResidualLimit):
    """Factorize again when max |b - B x| passes a limit.

    x is the basic solution as the iterations have updated it, in the scaled model, so this sees
    the error that has piled up since the last factorization. It costs a pass over the matrix.
    """

    name = "primal-residual"
    limit = pivotry.Option(1e-6, "The largest residual allowed.", above=0.0)

    def residual(self, stats: pivotry.FactorStats) -> float:
        return stats.primal_residual()


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [PrimalResidual]
