"""The `input-density` refactor policy, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.refactor_policies.limits import SizeLimit


class InputDensity(SizeLimit):
    """Factorize again once the factors are a given multiple denser than the input matrix.

    With m rows and n columns, the factors' density is nonzeros / m^2, with their update
    operations, and the matrix's is nonzeros / (m n). That limit is the same for every basis, so
    fresh factors may be near it or past it. They are then left to grow by `min_growth` first.
    """

    name = "input-density"
    multiple = pivotry.Option(1.0, "Density of the factors over that of the matrix.", above=0.0)
    min_growth = pivotry.Option(1.5, "Growth that fresh factors are always allowed.", above=1.0)

    def ceiling(self, stats: pivotry.FactorStats) -> float:
        limit = self.multiple * stats.rows * stats.input_nonzeros / max(stats.columns, 1)
        return max(limit, self.min_growth * stats.fresh_nonzeros)


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [InputDensity]
