"""The `eta-file` basis update.

See Dantzig and Orchard-Hays, "The product form for the inverse in the simplex method" (1954).
"""

import numpy as np

import pivotry


class EtaFile(pivotry.BasisUpdater):
    """Keep the product form of the inverse, as one file of eta matrices.

    An eta is the identity but for one column. A triangle is the product of one for each of its
    columns, and an update adds one for the entering column as `ftran` gave it. The file holds the
    etas of the transposed factors, from `factors_at` on those of L and U, and from `updates_at` on
    those of the updates. Each solve is one call of Numba's, and works in place.
    """

    name = "eta-file"

    def __init__(self, **options: object) -> None:
        from pivotry_numba.kernels import eta_file

        super().__init__(**options)
        self.kernels = eta_file

    def load(self, factors: pivotry.Factors) -> None:
        super().load(factors)
        room = 4 * factors.nonzeros
        # Unsigned indices spare Numba the test for a negative one.
        self.start, self.rows = np.empty(room + 1, np.uint32), np.empty(room, np.uint32)
        self.values = np.empty(room)
        self.factors_at, self.updates_at = self.kernels.write_factors(
            self.start, self.rows, self.values, factors.arrays
        )
        self.etas, self.entries = self.updates_at, int(self.start[self.updates_at])

    def ftran(self, b: np.ndarray, entering: bool = False) -> np.ndarray:
        self.work += self.kernels.forward(
            self.start, self.rows, self.values, self.factors_at, self.etas, b
        )
        return b

    def btran(self, b: np.ndarray, leaving: int = -1) -> np.ndarray:
        self.work += self.kernels.backward(
            self.start, self.rows, self.values, self.factors_at, self.updates_at, self.etas, b
        )
        return b

    def update(self, position: int, column: np.ndarray) -> bool:
        if self.entries + len(column) >= len(self.rows):
            self.start, self.rows, self.values = (
                np.concatenate([array, np.empty_like(array)])
                for array in (self.start, self.rows, self.values)
            )
        added = self.kernels.append(self.start, self.rows, self.values, self.etas, position, column)
        self.etas += 1
        self.entries += added
        self.nonzeros += added
        return True
