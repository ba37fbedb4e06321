"""The `dantzig` pricing rule.

G. B. Dantzig, "Linear Programming and Extensions", Princeton University Press, 1963.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.pricing import Pricing

import pivotry


@cython.cclass
class Dantzig(Pricing):
    """Take the largest infeasibility.

    That is the greatest merit when every weight is 1, so the rule has nothing to compute.
    """

    name = "dantzig"
    interface = INTERFACE_VERSION


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [Dantzig]
