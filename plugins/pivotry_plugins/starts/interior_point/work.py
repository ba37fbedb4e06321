"""What the method's parts cost, in the counted work of the simplex method.

The weights are least-squares fits to each part's time over public models, in nanoseconds. The
simplex method took about two nanoseconds for a unit of its work there, which gives the exchange
rate. Only the ratios matter, and no clock is read.
"""

import math

NANOSECOND = 0.5


def ordering(clique_entries: float, kept_entries: float, nodes: int) -> float:
    """The graph, its ordering and its symbolic count."""
    return NANOSECOND * (25.0 * clique_entries + 200.0 * kept_entries + 170.0 * nodes)


def assembly(clique_entries: float, nonzeros: int, columns: int) -> float:
    """The matrix to factorize. The cliques' entries are their lengths squared."""
    return NANOSECOND * (0.6 * clique_entries + 4.0 * nonzeros + 28.0 * columns)


def elimination(supernodes: int, stored: float, scattered: float, multiplications: float) -> float:
    """One factorization. BLAS makes a multiplication far cheaper than any other unit here."""
    per_entry = 12.0 * stored + 0.8 * scattered + 0.054 * multiplications
    return NANOSECOND * (17.0 * supernodes + per_entry)


def direction(stored: float, nonzeros: int, rows: int, columns: int) -> float:
    """One solve with the factors, and the passes over the matrix and the vectors around it."""
    return NANOSECOND * (1.05 * stored + 3.0 * nonzeros + 17.0 * rows + 19.0 * columns + 1.7e5)


def whole_run(factorization: float, one_direction: float, nonzeros: int) -> float:
    """Iterations grow slowly with a model's size, and each takes about four directions."""
    return 3.0 * math.log(nonzeros + 10) * (factorization + 4.0 * one_direction)


def least_run(nonzeros: int, rows: int, columns: int) -> float:
    """That of a factor with no entries, which is known without a look at the matrix."""
    factorization = assembly(0.0, nonzeros, columns)
    return whole_run(factorization, direction(0.0, nonzeros, rows, columns), nonzeros)
