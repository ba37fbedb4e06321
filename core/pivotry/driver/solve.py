"""From a model to a checked result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pivotry.certificate import verdict
from pivotry.driver.callback import Iteration, Stopped, observer
from pivotry.driver.far_bounds import leave_far_bounds
from pivotry.driver.proof import optimize, prove
from pivotry.driver.run import Progress, Run
from pivotry.driver.singletons import singleton_ray
from pivotry.errors import ModelError, OutOfMemoryError
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model
from pivotry.model.problem import Vertex
from pivotry.model.result import Interrupted, Result, Status
from pivotry.monitor import TimeLimitReached
from pivotry.presolve.presolve import presolve
from pivotry.strategy.config import Config, as_config


def solve(
    model: Model,
    config: Config | Mapping[str, Any] | None = None,
    *,
    basis: Basis | None = None,
    callback: Callable[[Iteration], object] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **keys: Any,
) -> Result:
    """Solve a linear program. The keywords are the keys of a `Config`, and win over `config`.

    `basis` is a start, such as an earlier result's; presolve is then skipped. `callback` gets an
    `Iteration` after each one, turns presolve off too, and stops the solve by returning True.
    `progress` is called a few times a second. On Ctrl-C this raises `Interrupted`, which holds
    the result so far.
    """
    require_start(model, basis)
    return finish(Run(model, as_config(config, **keys), progress), basis, callback)


def finish(
    run: Run, basis: Basis | None, callback: Callable[[Iteration], object] | None = None
) -> Result:
    """Take a run to its result, however it ends."""
    if callback is not None:
        run.observer = observer(run, callback)
    try:
        return _solve(run, basis)
    except Stopped:
        return run.result(Status.INTERRUPTED, run.vertex())
    except TimeLimitReached:
        return run.result(Status.TIME_LIMIT, run.vertex() or basis)
    except KeyboardInterrupt:
        raise Interrupted(run.result(Status.INTERRUPTED, run.vertex() or basis)) from None
    except MemoryError as error:
        raise OutOfMemoryError(str(error) or "out of memory") from None
    finally:
        # The observer refers to the run, and the cycle would keep the engine's memory.
        run.observer = None


def _solve(run: Run, basis: Basis | None) -> Result:
    """Presolve, scale, simplex, unscale, postsolve, check; and go on if the check fails."""
    model, problem, method = run.model, run.problem, run.config.method
    if crossed := verdict.crossed(model):
        return run.result(crossed, basis)
    if run.engine is None:
        start: Any = basis
        wanted = run.config.presolve and basis is None and run.observer is None
        if wanted and (reduction := presolve(problem, should_stop=run.monitor.expired)):
            run.stats["presolve"] = dict(reduction.counts)
            run.start_engine(reduction.problem)
            run.postsolve = reduction.postsolve
            status, reduced = optimize(run, method)
            run.retire_engine()
            start = reduction.postsolve(reduced)
            del reduction
            if status == Status.OPTIMAL:
                claim = verdict.optimal(model, start)
                if claim.check.holds:
                    start = _with_pressed_sides(model, start, claim.fields)
                    return run.result(*leave_far_bounds(run, claim, start))
            run.stats["iterations_before_postsolve"] = run.iterations
            method = "auto"
        elif wanted and (ray := singleton_ray(problem, run.config.primal_tolerance)) is not None:
            claim = verdict.infeasible(model, ray, abs(ray))
            if claim.check.holds:
                return run.result(claim, None)
        run.start_engine(problem, start)
    return run.result(*leave_far_bounds(run, *prove(run, problem, method)))


def _with_pressed_sides(model: Model, vertex: Vertex, fields: dict[str, Any]) -> Vertex:
    """As from the engine, a fixed variable rests at the bound that its price presses on."""

    def sides(statuses: Flags, fixed: Any, prices: Floats) -> Flags:
        upper = prices > 0.0 if model.maximize else prices < 0.0
        pressed = upper + np.int8(BasisStatus.AT_LOWER)
        return np.where(fixed & (statuses != BasisStatus.BASIC.value), pressed, statuses)

    fixed_columns = model.column_lower == model.column_upper
    return Vertex(
        vertex.x,
        vertex.duals,
        sides(vertex.column_status, fixed_columns, fields["reduced_costs"]),
        sides(vertex.row_status, model.row_lower == model.row_upper, fields["duals"]),
    )


def require_start(model: Model, basis: Basis | None) -> None:
    if not isinstance(model, Model):
        raise ModelError(f"expected a pivotry.Model, not {type(model).__name__}: see pivotry.read")
    if basis is not None:
        require_fit(basis, model)


def require_fit(basis: Basis, model: Model) -> None:
    if not isinstance(basis, Basis):
        raise ModelError(f"basis must be a pivotry.Basis, not {type(basis).__name__}")
    shape = len(basis.rows), len(basis.columns)
    if shape != model.shape:
        raise ModelError(
            f"the basis belongs to a model of {shape[0]} rows and {shape[1]} columns, "
            f"but this one has {model.shape[0]} and {model.shape[1]}"
        )
