"""The `average-work` policy of pivotry-extras, compiled. Both ask at the same updates."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy

import pivotry


@cython.cclass
class AverageWork(RefactorPolicy):
    """Factorize again once the average work per update starts to rise."""

    name = "average-work-compiled"
    interface = INTERFACE_VERSION
    interval = pivotry.Option(10, "Updates between two looks at the average.", minimum=1)

    stride: cython.int
    next_look: cython.longlong
    average: cython.double

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.stride = self.interval  # An option is a Python object, out of reach without the GIL.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_start(self, stats: FactorStats) -> cython.int:
        self.next_look = self.stride
        self.average = INFINITY
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        if stats.updates < self.next_look:
            return False
        self.next_look += self.stride
        before: cython.double = self.average
        self.average = (stats.factor_work + stats.solve_work) / stats.updates
        return self.average > before


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [AverageWork]
