"""The `max` scaler, one of those that Seo, Kim and Park compare."""

import pivotry
from pivotry_plugins.scalers import options
from pivotry_plugins.scalers.equilibration import Equilibration


class Max(Equilibration):
    """Divide each row, then each column, by its largest magnitude.

    Before any rounding, every row and column then has 1 as its largest magnitude, so a second
    pass finds nothing more to do.
    """

    name = "max"
    passes = options.passes(1)
    power_of_two = options.power_of_two(True)

    def passes_by_statistic(self) -> dict[str, int]:
        return {"max": self.passes}


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [Max]
