"""What one solve leaves for the next."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from pivotry.driver.run import Job, Run, Scaling
from pivotry.editing import carry
from pivotry.editing.editor import Editor
from pivotry.model.basis import Basis
from pivotry.simplex.scaled import ScaledProblem

# Asking the scaler again takes a new engine, whose fixed cost is spread over this many nonzeros.
FIXED_CREDIT = 100


@attrs.define
class Warm:
    """An engine at rest, with its row and column factors.

    `credit` is how many more nonzeros may be added before the scaler is asked again. It starts
    just above the number that the scaler saw, so scaling costs a bounded amount for each nonzero.
    """

    job: Job
    credit: int
    record: dict[str, Any]

    @classmethod
    def of(cls, job: Job, record: dict[str, Any]) -> Warm:
        """For an engine whose problem the scaler has just seen."""
        return cls(job, job.engine.problem.nonzeros + FIXED_CREDIT, record)

    def resume(self, run: Run, editor: Editor, basis: Basis) -> bool:
        """Give the run an engine for its model, or return False if it had better start afresh."""
        problem, engine = run.problem, self.job.engine
        rows, columns = editor.origins
        if rows is None and columns is None:
            engine.set_vectors(problem)
            run.resume(self.job)
            return True

        m, n = problem.matrix.shape
        scale: Scaling | None
        if run.config.scaler.source == "none":
            scale = np.ones(m), np.ones(n)
        else:
            scale, added = carry.scale(problem.matrix, self.job.scaling, rows, columns)
            self.credit -= added
        if scale is None or self.credit < 0:
            return False

        former_shape = engine.problem.rows, engine.problem.columns
        basic, lost = carry.renumber(engine.basic, former_shape, rows, columns)
        if rows is None and not lost:
            engine.set_columns(ScaledProblem(problem, *scale), basis.columns, basis.rows, basic)
            self.job.scaling = scale
            run.resume(self.job)
        else:
            weights = carry.weights(engine.weights(), basic, n + m)
            engine = run.start(run.scale(problem, scaling=scale), basis)
            engine.set_weights(weights)
        return True
