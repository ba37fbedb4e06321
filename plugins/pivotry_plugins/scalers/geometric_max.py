"""The `geometric-max` scaler, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.scalers import options
from pivotry_plugins.scalers.equilibration import Equilibration


class GeometricMax(Equilibration):
    """Scale by geometric means, then by largest magnitudes.

    The geometric passes narrow the spread of the entries. One pass of `max` then brings the
    largest in each row and column to 1, which gives absolute tolerances the same meaning in all.
    """

    name = "geometric-max"
    passes = options.passes(1)
    power_of_two = options.power_of_two(True)

    def passes_by_statistic(self) -> dict[str, int]:
        return {"geometric": self.passes, "max": 1}


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [GeometricMax]
