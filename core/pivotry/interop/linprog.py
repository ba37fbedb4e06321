"""A replacement for `scipy.optimize.linprog`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from pivotry.driver.callback import Iteration
from pivotry.driver.solve import solve
from pivotry.errors import ConfigError, ModelError
from pivotry.interop.common import (
    cautions,
    doubt,
    integers_refused,
    print_progress,
    print_result,
    unmark_fixed,
)
from pivotry.interop.linprog_input import LinprogInput, labels_at_odds, read_program
from pivotry.interop.linprog_options import METHODS, read_options, warn
from pivotry.model.arrays import Floats, frozen
from pivotry.model.basis import Basis
from pivotry.model.kernels import product
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.strategy.option import Option

_STATUSES = {
    Status.OPTIMAL: (0, "Optimization terminated successfully."),
    Status.ITERATION_LIMIT: (1, "Iteration limit reached."),
    Status.TIME_LIMIT: (1, "Time limit reached."),
    Status.INTERRUPTED: (1, "The callback stopped the solve."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
    Status.NUMERICAL_FAILURE: (4, "Numerical difficulties: no answer passed the check."),
}
_RELAX = Option(False)


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Callable[[Any], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
    *,
    basis: Basis | None = None,
) -> Any:
    """Minimize `c @ x` with `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and bounds on `x`.

    The arguments, the `OptimizeResult`, the errors and the warnings are those of SciPy's
    `linprog`. "highs-ipm" and "interior-point" begin with the interior point method, and every
    method ends with the simplex method. Beyond that, `options` takes the keys of a
    `pivotry.Config`, and `relax` to drop `integrality`. `basis` starts from an earlier result's
    `basis`. `callback` is called after each iteration, and stops the solve by returning True.
    """
    name = method.lower()
    if name not in METHODS:
        raise ValueError(f"Unknown solver '{method}'")
    if x0 is not None and name != "revised simplex":
        warn("x0 is used only when method is 'revised simplex'. To start warm, give a basis.", 3)
    keys = read_options(name, options, watched=callback is not None)
    verbose, relax = keys.pop("disp", False), _RELAX.validate(keys.pop("relax", False), "relax")
    start = keys.pop("basis", None)
    if start is not None and basis is not None:
        raise ConfigError("give the basis once: as an argument or in the options")
    program = read_program(c, A_ub, b_ub, A_eq, b_eq, bounds, x0)
    if at_odds := labels_at_odds(c, A_ub, b_ub, A_eq, b_eq, bounds, integrality):
        warn(at_odds, 3)
    if integrality is not None and np.any(integrality):
        if relax:
            program = _relaxed(program, integrality)
        elif name != "highs":
            warn(f"Ignoring `integrality`, as SciPy does for `method='{name}'`.", 3)
        elif not _all_fixed(program.model, integrality):
            raise ModelError(integers_refused("options={'relax': True}"))
    result = solve(
        program.model,
        basis=start if basis is None else basis,
        callback=_adapted(callback, program) if callable(callback) else callback,
        progress=print_progress if verbose else None,
        **keys,
    )
    if verbose:
        print_result(result)
    for warning in cautions(result):
        warn(warning, 3)
    return _optimize_result(program, result)


def _all_fixed(model: Model, integrality: Any) -> bool:
    """A semi-continuous or semi-integer variable is not fixed by its bounds: it may be zero."""
    kinds = np.broadcast_to(integrality, model.costs.shape)
    marked = model._with(integer=kinds != 0, integer_count=np.count_nonzero(kinds))
    return bool(kinds.max() == 1) and not unmark_fixed(marked).integer_count


def _relaxed(program: LinprogInput, integrality: Any) -> LinprogInput:
    """A semi-continuous or semi-integer variable may also be zero."""
    model = program.model
    semi = np.broadcast_to(integrality, model.costs.shape) > 1
    lower = np.where(semi, np.minimum(model.column_lower, 0.0), model.column_lower)
    upper = np.where(semi, np.maximum(model.column_upper, 0.0), model.column_upper)
    relaxation = model._with(column_lower=frozen(lower), column_upper=frozen(upper))
    return program._replace(model=relaxation)


@cache
def _record() -> Any:
    from scipy.optimize import OptimizeResult

    return OptimizeResult


def _residuals(program: LinprogInput, x: Floats) -> tuple[Floats, Floats]:
    residuals = program.rhs - product(program.model.columns, x)
    return residuals[: program.inequalities], residuals[program.inequalities :]


def _adapted(
    callback: Callable[[Any], object], program: LinprogInput
) -> Callable[[Iteration], object]:
    def adapted(iteration: Iteration) -> object:
        slack, con = _residuals(program, iteration.x)
        state = _record()(
            x=iteration.x,
            fun=iteration.objective,
            slack=slack,
            con=con,
            phase=1 if iteration.phase.endswith("phase 1") else 2,
            nit=iteration.number,
            status=0,
            success=False,
            complete=False,
            message="Optimization proceeding nominally.",
            entering=iteration.entering,
            leaving=iteration.leaving,
            infeasibility=iteration.infeasibility,
            stats=iteration.stats,
        )
        try:
            return callback(state)
        except StopIteration:
            return True

    return adapted


def _iterations_of_starts(result: Result) -> int:
    """SciPy counts an interior point method's iterations, which are no pivots."""
    figures = result.stats.get("figures", {})
    called = [name for name in result.stats.get("start_calls", ()) if name in figures]
    return sum(int(figures[name].get("iterations", 0)) for name in called)


def _optimize_result(program: LinprogInput, result: Result) -> Any:
    record, model = _record(), program.model
    status, message = _STATUSES[result.status]
    x, duals, reduced, basis = result.x, result.duals, result.reduced_costs, result.basis
    parts: tuple[tuple[Floats | None, Floats | None], ...] = ((None, None),) * 4
    if x is None or duals is None or reduced is None or basis is None:
        x = None
    else:
        slack, con = _residuals(program, x)
        # A reduced cost belongs to the bound that it presses on. A basic variable's is noise.
        reduced = np.where(basis.columns, reduced, 0.0)
        parts = (
            (slack, duals[: program.inequalities]),
            (con, duals[program.inequalities :]),
            (x - model.column_lower, np.maximum(reduced, 0.0)),
            (model.column_upper - x, np.minimum(reduced, 0.0)),
        )
    answer = record(
        x=x,
        fun=result.objective,
        slack=parts[0][0],
        con=parts[1][0],
        status=status,
        success=status == 0,
        message=f"{message} {doubt(result)}" if result.doubtful else message,
        doubtful=result.doubtful,
        nit=result.iterations + _iterations_of_starts(result),
        crossover_nit=result.stats.get("iterations_by_phase", {}).get("crossover", 0),
        basis=basis,
        result=result,
    )
    for key, (residual, marginals) in zip(
        ("ineqlin", "eqlin", "lower", "upper"), parts, strict=True
    ):
        answer[key] = record(residual=residual, marginals=marginals)
    if status == 0:
        answer.update(mip_node_count=0, mip_dual_bound=0.0, mip_gap=0.0)
    return answer
