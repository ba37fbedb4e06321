"""The `none` scaler."""

import pivotry
from pivotry_plugins.scalers.equilibration import Equilibration


class NoScaling(Equilibration):
    """Leave the matrix as it is.

    Every factor is 1. This is the baseline for the others, and suits a model that is well scaled.
    """

    name = "none"


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [NoScaling]
