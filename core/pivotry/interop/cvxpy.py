"""Pivotry as a solver for CVXPY: `problem.solve(solver=PIVOTRY())`."""

from __future__ import annotations

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from pivotry.driver.run import Run
from pivotry.driver.solve import finish
from pivotry.errors import PivotryError
from pivotry.interop.common import (
    cautions,
    integers_refused,
    print_progress,
    print_result,
    require_version,
    unmark_fixed,
)
from pivotry.model.arrays import Floats
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.strategy.config import as_config
from pivotry.strategy.option import Option

try:
    import cvxpy

    require_version("CVXPY", cvxpy.__version__, (1, 6), 2)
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
_DOUBTFUL_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL_INACCURATE,
    Status.INFEASIBLE: settings.INFEASIBLE_INACCURATE,
    Status.UNBOUNDED: settings.UNBOUNDED_INACCURATE,
}
_RELAX = Option(False)


class _Refused(PivotryError, SolverError):  # type: ignore[misc]
    """An error to both libraries."""


class _Answer(NamedTuple):
    """CVXPY wants a point and multipliers even at a limit, where a result has none."""

    result: Result
    x: Floats | None
    multipliers: Floats | None
    variables: list[Any]


class _Unrounded:
    """Stands in for the `project` of a variable with integer entries, until its value has passed.

    If any variable has a sign or bounds, CVXPY projects each value that a solver returns. That
    rounds a relaxed entry, and in 1.6 the continuous entries beside an integer one. A solver has no
    say in it. Only views of `x` are spared, so where CVXPY never calls this, it does no harm.
    """

    def __init__(self, variable: Any, x: Floats) -> None:
        self.variable, self.x = variable, x

    def __call__(self, value: Any, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(value, np.ndarray) and np.may_share_memory(value, self.x):
            vars(self.variable).pop("project", None)
            return value
        return type(self.variable).project(self.variable, value, *arguments, **keywords)


class PIVOTRY(ConicSolver):  # type: ignore[misc]
    """Solves what CVXPY reduces to an LP. The `pivotry.Result` is `solver_stats.extra_stats`.

    Integer variables are an error unless they are fixed or `relax` is True. The other keywords are
    the keys of a `pivotry.Config`. `problem.solve` takes all of them too, and a `callback`.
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
    ) -> _Answer:
        keys = dict(solver_opts or {})
        keys.pop("use_quad_obj", None)  # CVXPY's own, which it passes along.
        relax = _RELAX.validate(keys.pop("relax", self.relax), "relax")
        callback = keys.pop("callback", None)
        model = unmark_fixed(_model(data))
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
        variables = data[settings.PARAM_PROB].variables
        if result.status == Status.INFEASIBLE:
            return _Answer(result, None, result.ray, variables)
        if result.status.is_verdict:
            return _Answer(result, result.x, result.duals, variables)
        if (vertex := run.vertex()) is None:
            return _Answer(result, np.zeros(model.shape[1]), np.zeros(model.shape[0]), variables)
        return _Answer(result, vertex.x, vertex.duals, variables)

    def invert(self, solution: _Answer, inverse_data: Any) -> Any:
        result, x, multipliers, variables = solution
        status = _STATUSES.get(result.status, settings.USER_LIMIT)
        if result.doubtful:
            status = _DOUBTFUL_STATUSES.get(result.status, status)
        for warning in cautions(result):
            warnings.warn(warning, stacklevel=1)
        facts = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        # CVXPY's multipliers have the other sign. For an infeasible problem they are the proof.
        duals = {}
        if multipliers is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(0.0 - multipliers, extract_dual_value, constraints)
        if x is None or status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, facts)
            failure.dual_vars = duals
            return failure
        value = float(result.model.costs @ x) + inverse_data[settings.OFFSET]
        x = x.copy()  # The variables' values become views of it.
        for variable in variables:
            if variable.boolean_idx or variable.integer_idx:
                variable.project = _Unrounded(variable, x)
        return Solution(status, value, {inverse_data[self.VAR_ID]: x}, duals, facts)


def _model(data: dict[str, Any]) -> Model:
    """CVXPY's rows are equations, then inequalities `A @ x <= b`, and then other cones."""
    costs, row_upper, cones = data[settings.C], data[settings.B], data[ConicSolver.DIMS]
    # CVXPY chooses a solver before its reductions, and some of those make cones.
    if cones.zero + cones.nonneg != len(row_upper) or data.get(settings.P) is not None:
        raise _Refused(
            "the problem has conic or quadratic parts, as abs of a complex expression has, "
            "but Pivotry solves only linear programs"
        )
    row_lower = np.array(row_upper, float)
    row_lower[cones.zero :] = -math.inf
    program = data[settings.PARAM_PROB]
    lower, upper = _bounds(program)
    booleans = [int(index[0]) for index in program.x.boolean_idx]
    lower[booleans] = np.maximum(lower[booleans], 0.0)
    upper[booleans] = np.minimum(upper[booleans], 1.0)
    integer = np.zeros(len(costs), bool)
    integer[booleans + [int(index[0]) for index in program.x.integer_idx]] = True
    return Model(costs, data[settings.A], row_lower, row_upper, lower, upper, integer=integer)


def _bounds(program: Any) -> tuple[Floats, Floats]:
    """From the variables themselves.

    CVXPY's vectors of bounds are missing in 1.6. Later ones can leave out `bounds` where a
    variable has a sign too.
    """
    lower, upper = np.full(program.x.size, -math.inf), np.full(program.x.size, math.inf)
    for variable in program.variables:
        first = program.var_id_to_col[variable.id]
        span = slice(first, first + variable.size)
        if (bounds := variable.attributes["bounds"]) is not None:
            for vector, bound in zip((lower, upper), bounds, strict=True):
                values = bound.value if isinstance(bound, cvxpy.Expression) else bound
                vector[span] = np.broadcast_to(values, variable.shape).ravel("F")
        # Before 1.9, one boolean entry is enough for `is_nonneg`.
        if variable.attributes["nonneg"] or variable.attributes["pos"]:
            lower[span] = np.maximum(lower[span], 0.0)
        if variable.attributes["nonpos"] or variable.attributes["neg"]:
            upper[span] = np.minimum(upper[span], 0.0)
    return lower, upper
