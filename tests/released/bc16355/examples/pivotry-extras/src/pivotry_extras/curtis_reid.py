"""The `curtis-reid` scaler."""

from typing import Any

import numpy as np

import pivotry


class CurtisReid(pivotry.Scaler):
    """Minimize the sum of the squared logarithms of the scaled entries.

    With r and c the logarithms of the factors, each nonzero asks for r[i] + c[j] = -log |a[i, j]|.
    That is a sparse least-squares problem, and a rough solution is enough.
    """

    name = "curtis-reid"
    iterations = pivotry.Option(30, "Most iterations of the least-squares solver.", minimum=1)

    def factors(self, matrix: Any) -> tuple[np.ndarray, np.ndarray]:
        # Every installed plugin is imported at the first solve, so slow imports wait until here.
        from scipy.sparse import coo_array
        from scipy.sparse.linalg import lsqr

        (m, n), entries = matrix.shape, matrix.tocoo()
        equation = np.tile(np.arange(entries.nnz), 2)
        unknown = np.concatenate([entries.row, m + entries.col])
        # Unit columns make the iteration converge as fast for long lines as for short ones.
        weight = 1 / np.sqrt(np.bincount(unknown, minlength=m + n).clip(min=1))
        system = coo_array((weight[unknown], (equation, unknown)), shape=(entries.nnz, m + n))
        solution = lsqr(system.tocsr(), -np.log2(abs(entries.data)), iter_lim=self.iterations)[0]
        # Powers of two change no digits.
        factors = np.exp2(np.round(weight * solution))
        return factors[:m], factors[m:]
