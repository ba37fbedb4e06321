"""The `least-fill` pivot search."""

from itertools import islice

import pivotry


class LeastFill(pivotry.PivotSearch):
    """In the shortest columns, take the pivot that creates the fewest new entries.

    The Markowitz count assumes that every entry which a step touches is new. This search counts
    only those that are, and breaks ties by the length of the pivot's row.
    """

    name = "least-fill"
    columns = pivotry.Option(2, "Columns with an acceptable entry to search.", minimum=1)
    dense_finish = 0.5

    def choose(self, active: pivotry.ActiveMatrix) -> tuple[int, int] | None:
        shortest_first = (
            (j, eligible)
            for count in range(1, active.remaining + 1)
            for j in active.columns_with(count)
            if (eligible := active.eligible_rows(j).tolist())
        )
        candidates = []
        for j, eligible in islice(shortest_first, self.columns):
            patterns = {i: set(active.row(i).tolist()) for i in active.column(j)[0].tolist()}
            for i in eligible:
                fill = sum(len(patterns[i] - other) for other in patterns.values())
                candidates.append((fill, len(patterns[i]), i, j))
        return min(candidates)[2:] if candidates else None
