"""Recording the course of a solve, densely enough to plot it however short it is."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

from pivotry.driver.run import Progress, Run
from pivotry.driver.solve import finish, require_start
from pivotry.model.basis import Basis
from pivotry.model.model import Model
from pivotry.model.result import Result
from pivotry.strategy.config import Config

# A sample costs a pass over all variables. So the gap between two is at least this share of the
# iterations so far, and one iteration for each so many variables.
GAP_SHARE = 0.04
VARIABLES_PER_GAP = 1000


class History:
    """An observer that leaves the solve as it is, presolve included."""

    allows_presolve: ClassVar[bool] = True

    def __init__(self) -> None:
        self.steps: list[Progress] = []
        self._wait = 0

    def solve(
        self,
        model: Model,
        config: Config,
        *,
        basis: Basis | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """As `pivotry.solve`. The timed reports are kept too, for the phases without pivots."""

        def report(step: Progress) -> None:
            self.steps.append(step)
            if progress is not None:
                progress(step)

        require_start(model, basis)
        run = Run(model, config, report)
        run.watch(self)
        return finish(run, basis, given=True)

    def see(self, run: Run, entering: int, leaving: int) -> None:
        self._wait -= 1
        if self._wait <= 0:
            step = Progress(run.iterations, run.tally.seconds, *run.standing())
            self.steps.append(step)
            least = sum(run.model.shape) // VARIABLES_PER_GAP
            self._wait = max(int(GAP_SHARE * step.iterations), least)
