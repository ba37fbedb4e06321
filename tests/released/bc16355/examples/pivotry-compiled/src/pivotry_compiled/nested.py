"""The `nested` pricing rule of pivotry-extras, compiled. Both make the same choices."""

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry.strategy.pricing import Pricing

import pivotry


@cython.cclass
class Nested(Pricing):
    """Take the largest infeasibility among the variables that have been candidates all along."""

    name = "nested-compiled"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_start(self, candidates: Candidates) -> cython.int:
        for j in range(candidates.variable_count):
            candidates.reference[j] = False
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, candidates: Candidates) -> cython.int:
        best = _narrow(candidates, False)
        if best < 0:
            best = _narrow(candidates, True)
        candidates.reference[candidates.variable_at[best] if candidates.dual else best] = False
        return best


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _narrow(candidates: Candidates, afresh: cython.bint) -> cython.int:
    """Keep the variables that are still candidates, and return the best item, or -1.

    Every weight is 1, so a merit is the square of an infeasibility.
    """
    kept, merit = candidates.reference, candidates.merit
    best: cython.int = -1
    greatest: cython.double = 0.0
    for item in range(candidates.size):
        j: cython.int = candidates.variable_at[item] if candidates.dual else item
        kept[j] = (kept[j] | afresh) & (merit[item] > 0.0)
        if kept[j] * merit[item] > greatest:
            best, greatest = item, merit[item]
    return best


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [Nested]
