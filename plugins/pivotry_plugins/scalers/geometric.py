"""The `geometric` scaler, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.scalers import options
from pivotry_plugins.scalers.equilibration import Equilibration


class Geometric(Equilibration):
    """Divide each row, then each column, by the geometric mean of its magnitudes.

    The mean is over all the nonzeros, not just the largest and the smallest. Further passes
    approach the factors that minimize the sum of the squared logarithms of the entries.
    """

    name = "geometric"
    passes = options.passes(2)
    power_of_two = options.power_of_two(True)

    def passes_by_statistic(self) -> dict[str, int]:
        return {"geometric": self.passes}


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [Geometric]
