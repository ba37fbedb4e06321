"""From a model to a checked result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from pivotry.certainty.answer import Answer, Grade
from pivotry.certainty.claims import make_claim, optimize
from pivotry.certainty.grade import graded
from pivotry.certainty.remedies import settle
from pivotry.certificate import verdict
from pivotry.driver.callback import Callback, Iteration, Stopped
from pivotry.driver.far_bounds import leave_far_bounds
from pivotry.driver.run import Postsolve, Progress, Run
from pivotry.driver.singletons import singleton_ray
from pivotry.errors import ModelError, OutOfMemoryError
from pivotry.model.basis import Basis, slack_basis
from pivotry.model.kernels import settle_fixed
from pivotry.model.model import Model
from pivotry.model.problem import Problem, Vertex
from pivotry.model.result import Interrupted, Result, Status
from pivotry.monitor import TimeLimitReached
from pivotry.presolve.presolve import ALL, WITHOUT_DUALIZATION, presolve
from pivotry.strategy.config import Config, as_config

_REPAIRED = "the given basis was repaired: it was singular, or had too many or too few members"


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
    return finish(
        Run(model, as_config(config, **keys), progress), basis, callback, given=basis is not None
    )


def finish(
    run: Run,
    basis: Basis | None,
    callback: Callable[[Iteration], object] | None = None,
    given: bool = False,
) -> Result:
    """Take a run to its result, however it ends. `given` says that the basis is a user's."""
    if callback is not None:
        run.watch(Callback(callback))
    try:
        crossed = verdict.crossed(run.model)
        if crossed:
            answer = graded(run.model, crossed, basis, run.monitor)
        else:
            answer = _solve(run, basis, given)
        if run.config.exact and answer.status != Status.ITERATION_LIMIT:
            from pivotry.certainty.rationals import prove_exactly

            answer = prove_exactly(run, run.model, answer)
        return run.result(answer)
    except Stopped:
        return run.result(Answer(Status.INTERRUPTED, run.vertex()))
    except TimeLimitReached:
        return run.result(Answer(Status.TIME_LIMIT, run.reached() or basis))
    except KeyboardInterrupt:
        raise Interrupted(run.result(Answer(Status.INTERRUPTED, run.reached() or basis))) from None
    except MemoryError as error:
        raise OutOfMemoryError(str(error) or "out of memory") from None


def _solve(run: Run, basis: Basis | None, given: bool) -> Answer:
    """The order of a solve. A `Solver`'s engine is at work already, and skips the first three."""
    postsolve = None
    if not run.has_engine:
        problem, postsolve, negated = _presolve(run, basis)
        if postsolve is None and (refuted := _refute_by_singletons(run, basis)):
            return refuted
        setup = run.scale(problem)
        run.start(setup, basis, postsolve, negated)
        del problem, setup  # So that they go with the engine.
    status, vertex = optimize(run, run.config.method)  # The simplex method, and unscaling.
    if given and run.engine.repairs:
        run.tally.warn(_REPAIRED)
    if postsolve is not None:
        vertex = _postsolve(run, postsolve, vertex)
    answer = make_claim(run, run.model, status, vertex)  # The check, and the grade.
    return _repair(run, answer)


def _refute_by_singletons(run: Run, basis: Basis | None) -> Answer | None:
    """Where presolve has given up, rows of one entry or none may prove infeasibility."""
    if basis is None and run.allows_presolve and not run.config.exact:
        ray = singleton_ray(run.problem, run.config.primal_tolerance)
        if ray is not None:
            claim, slacks = verdict.infeasible(run.model, ray, abs(ray)), slack_basis(run.model)
            if (answer := graded(run.model, claim, slacks, run.monitor)).grade == Grade.SURE:
                return answer._replace(vertex=None)
    return None


def _presolve(run: Run, basis: Basis | None) -> tuple[Problem, Postsolve | None, bool]:
    """The problem to solve, the way back, and whether its objective has the other sign."""
    wanted = basis is None and run.allows_presolve
    # On the dual, a method that was asked for would amount to the other one.
    rules = ALL if run.config.method == "auto" else WITHOUT_DUALIZATION
    if wanted and (reduction := presolve(run.problem, rules, run.monitor.expired)):
        dualized = reduction.dual is not None
        steps = {"strengthened_bounds": reduction.new_bounds, "dualized": int(dualized)}
        run.tally.count({"presolve": dict(reduction.counts), **steps})
        return reduction.problem, reduction.postsolve, dualized
    return run.problem, None, False


def _postsolve(run: Run, postsolve: Postsolve, vertex: Vertex) -> Vertex:
    run.retire_engine()
    return postsolve(vertex)


def _repair(run: Run, answer: Answer) -> Answer:
    """Go on if the check has failed, or leaves doubt. Presolve never gives a verdict."""
    if not run.has_engine:
        if answer.holds:
            _settle_fixed(run.model, answer)
        else:
            run.tally.count({"iterations_before_postsolve": run.iterations})
            run.restart(run.problem, answer.vertex)
            answer = make_claim(run, run.model, *optimize(run, "auto"))
    return settle(run, run.model, leave_far_bounds(run, answer))


def _settle_fixed(model: Model, answer: Answer) -> None:
    """As from the engine, a fixed variable rests at the bound that its price points to."""
    assert answer.verdict is not None
    assert isinstance(answer.vertex, Vertex)
    vertex, fields = answer.vertex, answer.verdict.fields
    columns = model.column_lower, model.column_upper, fields["reduced_costs"]
    settle_fixed(vertex.column_status, *columns, model.maximize)
    rows = model.row_lower, model.row_upper, fields["duals"]
    settle_fixed(vertex.row_status, *rows, model.maximize)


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
