"""The `numba-steepest-edge` pricing rule.

See Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming" (1992).
"""

import numpy as np

import pivotry


class SteepestEdge(pivotry.Pricing):
    """Weigh each position of the dual method by the squared norm of its row of the inverse.

    The weights start at 1, which is exact for a basis of slacks. From any other basis they are
    estimates, of which the chosen one is put right at each pivot.
    """

    name = "numba-steepest-edge"
    methods = ("dual",)

    def __init__(self, **options: object) -> None:
        from pivotry_numba.kernels.edges import reweigh

        super().__init__(**options)
        self.reweigh = reweigh

    def update(self, candidates: pivotry.Candidates) -> np.ndarray:
        row = candidates.inverse_row
        products = candidates.solve(row)
        self.reweigh(candidates.weights, candidates.pivot_column, candidates.position, products)
        return products
