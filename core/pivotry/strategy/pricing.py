# cython: embedsignature=True, embedsignature.format=clinic
"""The choice of the variable to leave the basis in the dual method, or to enter in the primal."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

import cython
from cython.cimports.pivotry.strategy.base import Strategy
from cython.cimports.pivotry.strategy.candidates import Candidates

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Pricing(Strategy):
    """Chooses among the infeasible items, or only weighs them and lets the greatest merit win.

    The engine calls `start` when a method takes over. In each iteration it then calls `choose`,
    as long as a candidate is left, and `update` before the basis changes. It may drop a choice
    whose pivot is poor, and ask again. It alone decides that a basis is optimal.

    Override the plain methods in Python, or the `c_` ones in a compiled class. `methods` names
    the simplex methods that the rule serves, and the default rule serves the other.
    """

    kind: ClassVar[str] = "pricing"
    methods: ClassVar[tuple[str, ...]] = ("dual", "primal")

    def start(self, candidates: Candidates) -> ArrayLike | None:
        """Return the first weights, by item, or None to keep them."""
        candidates.require_turn()
        self.c_start(candidates)
        return None

    def choose(self, candidates: Candidates) -> int:
        """Return an item whose infeasibility is not zero. By default, that of greatest merit."""
        candidates.require_turn()
        return self.c_choose(candidates)

    def update(self, candidates: Candidates) -> ArrayLike | None:
        """Return the weights as they will be after the pivot, or None to keep them."""
        candidates.require_turn()
        if candidates.position < 0:
            raise RuntimeError("there is no pivot to update the weights for")
        self.c_update(candidates)
        return None

    def c_start(self, candidates: Candidates) -> cython.int:
        return 0

    def c_choose(self, candidates: Candidates) -> cython.int:
        return candidates.best

    def c_confirm(self, candidates: Candidates, position: cython.int) -> cython.int:
        """In the dual method, once `rho` is known: correct the weight, and say if it stands."""
        return 1

    def c_update(self, candidates: Candidates) -> cython.int:
        """Change the weights in place."""
        return 0
