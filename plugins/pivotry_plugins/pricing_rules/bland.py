"""The `bland` pricing rule.

R. G. Bland, "New finite pivoting rules for the simplex method", Mathematics of Operations Research
2 (1977), 103-107.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry.strategy.pricing import Pricing

import pivotry


@cython.cclass
class Bland(Pricing):
    """Take the candidate whose variable has the lowest number.

    With the `textbook` ratio test, which breaks ties in the same way, the method cannot cycle.
    """

    name = "bland"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, candidates: Candidates) -> cython.int:
        merit, variable_at, first = candidates.merit, candidates.variable_at, candidates.best
        if candidates.dual:
            for k in range(candidates.size):
                if merit[k] > 0.0 and variable_at[k] < variable_at[first]:
                    first = k
            return first
        for j in range(first):
            if merit[j] > 0.0:
                return j
        return first


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [Bland]
