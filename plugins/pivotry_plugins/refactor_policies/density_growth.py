"""The `density-growth` refactor policy, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.refactor_policies.limits import SizeLimit


class DensityGrowth(SizeLimit):
    """Factorize again once the factors are a given multiple denser than when they were fresh.

    The factors count with their update operations. The limit follows the basis, so the rule suits
    sparse and dense models alike, and an update that causes little fill earns longer runs.
    """

    name = "density-growth"
    growth = pivotry.Option(1.75, "Nonzeros of the factors over those of fresh ones.", above=1.0)

    def ceiling(self, stats: pivotry.FactorStats) -> float:
        return self.growth * stats.fresh_nonzeros


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [DensityGrowth]
