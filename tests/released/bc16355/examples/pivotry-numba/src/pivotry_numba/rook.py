"""The `rook` pivot search.

See Gill, Murray and Saunders, "SNOPT: an SQP algorithm for large-scale constrained optimization"
(2005), on threshold rook pivoting.
"""

import pivotry


class Rook(pivotry.PivotSearch):
    """Take a pivot that passes the threshold in its row as well as in its column.

    That bounds the entries of U against their diagonal, as well as those of L, and so reveals the
    rank far better. Among such entries in the shortest lines, the least Markowitz count wins.
    """

    name = "rook"
    lines = pivotry.Option(4, "Rows and columns to search, once a pivot is in hand.", minimum=1)
    # The engine's dense finish looks at columns alone, so 1 is the only value that is pure.
    dense_finish = pivotry.Option(
        1.0, "Density at which the search ends; 1 for never.", minimum=0.0, maximum=1.0
    )

    def __init__(self, **options: object) -> None:
        from pivotry_numba.kernels.rook import search

        super().__init__(**options)
        self.search = search

    def choose(self, active: pivotry.ActiveMatrix) -> tuple[int, int] | None:
        row, column, work = self.search(active.arrays, active.threshold, self.lines)
        active.work += work
        return (row, column) if row >= 0 else None
