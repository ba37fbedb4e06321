"""The `bartels-golub` basis update.

With B = L U, a new column a puts the *spike* inv(L) a into U, and Gaussian elimination with row
interchanges makes U triangular again. See Bartels and Golub, "The simplex method of linear
programming using LU decomposition" (1969).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry_plugins.updaters.permuted import PermutedUpdater

import pivotry


@cython.cclass
class BartelsGolub(PermutedUpdater):
    """Move the spike to the last column of U, and clear the subdiagonal with row swaps.

    The columns behind the spike shift left, which leaves one entry under each of their diagonals.
    Of the two rows that meet there, the one with the larger entry is the pivot row, and the other
    is reduced and carried on. No multiplier exceeds 1, so this is the most stable of the updates;
    but each swap leaves a filled-in row inside U, so it also grows the fastest.

    Only the nonzeros of the carried row are visited. With `to_end` off, the spike moves only as
    far as its last nonzero, which saves operations and costs a shift of the pivot order.
    """

    name = "bartels-golub"
    interface = INTERFACE_VERSION
    to_end = pivotry.Option(True, "Move the spike to the very end, not just to its last nonzero.")

    moves_to_end: cython.bint

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.moves_to_end = self.to_end

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restore(self, pivot: cython.int) -> cython.int:
        if self.moves_to_end:
            self.order.move_last(cython.address(pivot), 1)
        else:
            distance = max(self.spike_depth() - self.order.place[pivot], 0)
            self.order.move_back(pivot, self.order.place[pivot] + distance)
            self.work += distance
        self.take_row(pivot, self.insert_spike(pivot))
        return self.eliminate(pivot)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def swaps(
        self, diagonal: cython.double, entry: cython.double, length: cython.int
    ) -> cython.bint:
        return fabs(entry) > fabs(diagonal)


@pivotry.hookimpl
def pivotry_basis_updaters() -> list[type[pivotry.BasisUpdater]]:
    return [BartelsGolub]
