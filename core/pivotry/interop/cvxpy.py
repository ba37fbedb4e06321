"""Pivotry as a solver for CVXPY: `problem.solve(solver=PIVOTRY())`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pivotry.driver.run import Run
from pivotry.driver.solve import finish
from pivotry.errors import PivotryError
from pivotry.interop.common import integers_refused, print_progress, print_result
from pivotry.model.arrays import Floats
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.strategy.config import as_config
from pivotry.strategy.option import Option

try:
    from cvxpy import settings
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
except ModuleNotFoundError as error:
    error.add_note("CVXPY is an extra: install pivotry[cvxpy]")
    raise

__all__ = ["PIVOTRY"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.NUMERICAL_FAILURE: settings.SOLVER_ERROR,
}
_RELAX = Option(False)


class _Refused(PivotryError, SolverError):  # type: ignore[misc]
    """An error to both libraries."""


class PIVOTRY(ConicSolver):  # type: ignore[misc]
    """Solves what CVXPY reduces to an LP. The `pivotry.Result` is `solver_stats.extra_stats`.

    Integer variables are an error unless `relax` is True. The other keywords are the keys of a
    `pivotry.Config`. `problem.solve` takes all of them too, and a `callback`.
    """

    # So that integer variables get here, to be refused with advice or relaxed.
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS
    BOUNDED_VARIABLES = True

    def __init__(self, *, relax: bool = False, **keys: Any) -> None:
        super().__init__()
        self.relax = _RELAX.validate(relax, "relax")
        self.config = as_config(**keys)

    def __eq__(self, other: object) -> bool:
        """CVXPY keeps a problem's compiled form and warm start while its solver stays equal."""
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "PIVOTRY"

    def import_solver(self) -> None:
        """Nothing is left to import."""

    def cite(self, data: Any) -> str:
        return "@misc{pivotry, title = {Pivotry: a sparse simplex solver for linear programs}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> tuple[Result, Floats | None]:
        """The result, and the point that CVXPY wants even at a limit."""
        keys = dict(solver_opts or {})
        keys.pop("use_quad_obj", None)  # CVXPY's own, which it passes along.
        relax = _RELAX.validate(keys.pop("relax", self.relax), "relax")
        callback = keys.pop("callback", None)
        model = _model(data)
        if model.integer.any() and not relax:
            raise _Refused(integers_refused("relax=True"))
        cache = {} if solver_cache is None else solver_cache
        basis = cache.get(self.name()) if warm_start else None
        if basis is not None and (len(basis.rows), len(basis.columns)) != model.shape:
            basis = None
        run = Run(model, as_config(self.config, **keys), print_progress if verbose else None)
        result = finish(run, basis, callback)
        cache[self.name()] = result.basis
        if verbose:
            print_result(result)
        if result.status.is_verdict:
            return result, result.x
        vertex = run.vertex()
        return result, np.zeros(model.shape[1]) if vertex is None else vertex.x

    def invert(self, solution: tuple[Result, Floats | None], inverse_data: Any) -> Any:
        result, x = solution
        status = _STATUSES.get(result.status, settings.USER_LIMIT)
        facts = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        # CVXPY's multipliers have the other sign. For an infeasible problem they are the proof.
        multipliers = result.ray if result.status == Status.INFEASIBLE else result.duals
        duals = {}
        if multipliers is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(0.0 - multipliers, extract_dual_value, constraints)
        if x is None or status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, facts)
            failure.dual_vars = duals
            return failure
        value = float(result.model.costs @ x) + inverse_data[settings.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: x}, duals, facts)


def _model(data: dict[str, Any]) -> Model:
    """CVXPY's rows are equations, and then inequalities `A @ x <= b`."""
    costs, row_upper = data[settings.C], data[settings.B]
    row_lower = np.array(row_upper, float)
    row_lower[data[ConicSolver.DIMS].zero :] = -math.inf
    lower, upper = np.full(len(costs), -math.inf), np.full(len(costs), math.inf)
    for bounds, key in ((lower, settings.LOWER_BOUNDS), (upper, settings.UPPER_BOUNDS)):
        if data.get(key) is not None:
            bounds[:] = data[key]
    variable = data[settings.PARAM_PROB].x
    booleans = [int(index[0]) for index in variable.boolean_idx]
    lower[booleans] = np.maximum(lower[booleans], 0.0)
    upper[booleans] = np.minimum(upper[booleans], 1.0)
    integer = np.zeros(len(costs), bool)
    integer[booleans + [int(index[0]) for index in variable.integer_idx]] = True
    return Model(costs, data[settings.A], row_lower, row_upper, lower, upper, integer=integer)
