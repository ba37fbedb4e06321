"""The `average-work` refactor policy."""

import math

import pivotry


class AverageWork(pivotry.RefactorPolicy):
    """Factorize again once the average work per update starts to rise.

    The average includes the factorization, so it falls at first, until the solves have slowed
    enough to turn it. Looking only now and then keeps one costly solve from deciding.
    """

    name = "average-work"
    interval = pivotry.Option(10, "Updates between two looks at the average.", minimum=1)

    def start(self, stats: pivotry.FactorStats) -> None:
        self.next_look = self.interval
        self.average = math.inf

    def due(self, stats: pivotry.FactorStats) -> bool:
        if stats.updates < self.next_look:
            return False
        self.next_look += self.interval
        before, self.average = self.average, (stats.factor_work + stats.solve_work) / stats.updates
        return self.average > before
