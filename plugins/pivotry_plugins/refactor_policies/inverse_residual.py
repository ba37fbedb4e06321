"""The `inverse-residual` refactor policy, one of those that Seo, Kim and Park list."""

import pivotry
from pivotry_plugins.refactor_policies.limits import ResidualLimit


class InverseResidual(ResidualLimit):
    """Factorize again when the diagonal of I - inv(B) B is too far from zero.

    Each entry of that diagonal costs a solve with a column of the basis, so only a few are
    sampled, and other ones each time. Unlike the other residuals, it is free of the model's units.
    """

    name = "inverse-residual"
    limit = pivotry.Option(1e-13, "The largest error allowed.", above=0.0)
    samples = pivotry.Option(2, "Entries of the diagonal in one measurement.", minimum=1)

    def residual(self, stats: pivotry.FactorStats) -> float:
        return stats.inverse_residual(self.samples)


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [InverseResidual]
