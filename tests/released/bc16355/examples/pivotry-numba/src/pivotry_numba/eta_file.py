"""The `eta-file` basis update.

See Dantzig and Orchard-Hays, "The product form for the inverse in the simplex method" (1954).
"""

import numpy as np

import pivotry


class EtaFile(pivotry.BasisUpdater):
    """Keep the product form of the inverse, as one file of eta matrices.

    An eta is the identity but for one column. A triangle is the product of one for each of its
    columns, and an update adds one for the entering column as `ftran` gave it. The file holds the
    etas of the transposed factors, then those of L and U, and then those of the updates. Each solve
    is one call of Numba's, and works in place.
    """

    name = "eta-file"

    def __init__(self, **options: object) -> None:
        from pivotry_numba.kernels import eta_file

        super().__init__(**options)
        self.kernels = eta_file

    def load(self, factors: pivotry.Factors) -> None:
        super().load(factors)
        room = 4 * factors.nonzeros + 3
        # Unsigned indices spare Numba the test for a negative one.
        self.table, self.values = np.empty((4, room), np.uint32), np.empty(room)
        self.free = room - self.kernels.write_factors(self.table, self.values, factors.arrays)

    def ftran(self, b: np.ndarray, entering: bool = False) -> np.ndarray:
        self.work += self.kernels.forward(self.table, self.values, b)
        return b

    def btran(self, b: np.ndarray, leaving: int = -1) -> np.ndarray:
        self.work += self.kernels.backward(self.table, self.values, b)
        return b

    def update(self, position: int, column: np.ndarray) -> bool:
        if self.free <= len(column):
            self.free += len(self.values)
            self.table, self.values = np.tile(self.table, 2), np.tile(self.values, 2)
        added = self.kernels.append(self.table, self.values, position, column)
        self.free -= added
        self.nonzeros += added
        return True
