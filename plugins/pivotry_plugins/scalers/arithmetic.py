"""The `arithmetic` scaler, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.scalers import options
from pivotry_plugins.scalers.equilibration import Equilibration


class Arithmetic(Equilibration):
    """Divide each row, then each column, by the arithmetic mean of its magnitudes.

    The mean is over the nonzeros. Large entries dominate it, so small ones stay small.
    """

    name = "arithmetic"
    passes = options.passes(1)
    power_of_two = options.power_of_two(True)

    def passes_by_statistic(self) -> dict[str, int]:
        return {"arithmetic": self.passes}


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [Arithmetic]
