"""Pivotry as a solver for PuLP: `problem.solve(PIVOTRY())`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from pivotry.driver.callback import Iteration
from pivotry.driver.solve import solve
from pivotry.editing import carry
from pivotry.errors import PivotryError
from pivotry.formats.names import unique
from pivotry.interop.common import (
    cautions,
    integers_refused,
    print_progress,
    print_result,
    require_version,
    unmark_fixed,
)
from pivotry.model.basis import Basis
from pivotry.model.kernels import product
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.strategy.config import as_config

try:
    import pulp
except ModuleNotFoundError as error:
    error.add_note("PuLP is an extra: install pivotry[pulp]")
    raise

require_version("PuLP", pulp.__version__, (2, 9), 5)

__all__ = ["PIVOTRY"]

# PuLP 4 keeps a problem in Rust, and a solve returns statistics in place of a status code.
_PULP_4 = hasattr(pulp, "LpSolveStats")
# In the words of PuLP 4. Earlier versions have the first three.
_STATUSES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.TIME_LIMIT: "TimeLimit",
    Status.ITERATION_LIMIT: "IterationLimit",
    Status.INTERRUPTED: "Interrupted",
    Status.NUMERICAL_FAILURE: "NumericalError",
}
# Keywords that are no config keys. Only the first has an effect: the rest are what PuLP's other
# solvers take for branching, threads, files and clocks, and cannot change an LP's answer.
_PULP_KEYS = ("warmStart", "gapRel", "gapAbs", "maxNodes", "threads", "keepFiles", "timeMode")


class _Refused(PivotryError, pulp.PulpSolverError):  # type: ignore[misc]
    """An error to both libraries."""


class PIVOTRY(pulp.LpSolver):  # type: ignore[misc]
    """Solves in memory, and leaves the `pivotry.Result` in `problem.solverModel`.

    Integer variables that are not fixed, and SOS constraints, are an error unless `mip` is False,
    which asks for the relaxation.
    `warmStart` starts from the basis of the problem's last solve, matched by names.
    The other keywords are the keys of a `pivotry.Config`.
    """

    name = "PIVOTRY"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        warmStart: bool = False,
        callback: Callable[[Iteration], object] | None = None,
        **keys: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart, **keys)
        self.callback = callback
        self._config()

    def available(self) -> bool:
        return True

    def copy(self) -> PIVOTRY:
        settings = {"timeLimit": self.timeLimit, "callback": self.callback, **self.optionsDict}
        return type(self)(self.mip, self.msg, **settings)

    def actualSolve(self, lp: Any, callback: Callable[[Iteration], object] | None = None) -> Any:
        if not _PULP_4:
            return _assign_status(lp, self._solve(lp, callback))
        start = pulp.apis.core.clocks()
        result = self._solve(lp, callback)
        status = pulp.LpSolveStatus[_STATUSES[result.status]]
        return self.buildStats(lp, status, result.status == Status.OPTIMAL, start=start)

    def _solve(self, lp: Any, callback: Callable[[Iteration], object] | None) -> Result:
        lp.checkDuplicateVars()
        variables, constraints = lp.variables(), _constraints(lp)
        model = self._linear(lp, _model(lp, variables, constraints))
        last = getattr(lp, "solverModel", None) if self.optionsDict.get("warmStart") else None
        result = solve(
            model,
            self._config(),
            basis=_matched_basis(last, model) if isinstance(last, Result) else None,
            callback=callback or self.callback,
            progress=print_progress if self.msg else None,
        )
        if self.msg:
            print_result(result)
        _assign(result, variables, list(constraints.values()))
        lp.solverModel = result
        for caution in cautions(result):
            warnings.warn(caution, stacklevel=1)
        return result

    def _linear(self, lp: Any, model: Model) -> Model:
        """The model to solve, unless the problem is no LP and its relaxation was not asked for."""
        if lp.has_sos() if _PULP_4 else lp.sos1 or lp.sos2:
            if self.mip:
                raise _Refused(
                    "the problem has SOS constraints (special ordered sets), but Pivotry solves "
                    "only linear programs: give mip=False to solve it without them"
                )
            dropped = "the SOS constraints were dropped: this is the LP relaxation"
            warnings.warn(dropped, stacklevel=1)
            model = model._with(warnings=(dropped,))
        model = unmark_fixed(model)
        if self.mip and model.integer_count:
            raise _Refused(integers_refused("mip=False"))
        return model

    def _config(self) -> Any:
        keys = {key: value for key, value in self.optionsDict.items() if key not in _PULP_KEYS}
        if self.timeLimit is not None:
            keys["time_limit"] = self.timeLimit
        return as_config(**keys)


# So that `getSolver` and `listSolvers` know the name. Before PuLP 4 they read a plain list.
if _PULP_4:
    pulp.apis.addSolver(PIVOTRY)
else:
    pulp.apis._all_solvers.append(PIVOTRY)


def _constraints(lp: Any) -> dict[str, Any]:
    """By name."""
    if _PULP_4:
        constraints = lp.constraints()
        names = unique([constraint.name for constraint in constraints], ())  # they may repeat
        return dict(zip(names, constraints, strict=True))
    # From PuLP 3.3.1 on the public mapping warns, and its own solvers use this one.
    return dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)


def _model(lp: Any, variables: list[Any], constraints: dict[str, Any]) -> Model:
    from scipy.sparse import csr_array

    place = {variable.name: j for j, variable in enumerate(variables)}
    start, index, value = [0], [], []
    for constraint in constraints.values():
        for variable, coefficient in constraint.items():
            index.append(place[variable.name])
            value.append(coefficient)
        start.append(len(index))
    shape = len(constraints), len(variables)
    matrix = csr_array((np.array(value, float), np.array(index, int), np.array(start)), shape=shape)
    objective = pulp.LpAffineExpression() if lp.objective is None else lp.objective
    costs = np.zeros(len(variables))
    for variable, coefficient in objective.items():
        costs[place[variable.name]] = coefficient
    return Model(
        costs,
        matrix,
        _sides([constraint.getLb() for constraint in constraints.values()], -math.inf),
        _sides([constraint.getUb() for constraint in constraints.values()], math.inf),
        _sides([variable.lowBound for variable in variables], -math.inf),
        _sides([variable.upBound for variable in variables], math.inf),
        maximize=lp.sense == pulp.LpMaximize,
        constant=objective.constant,
        integer=[variable.cat == pulp.LpInteger for variable in variables],
        name=lp.name,
        row_names=constraints,
        column_names=place,
    )


def _sides(bounds: list[float | None], missing: float) -> list[float]:
    return [missing if bound is None else bound for bound in bounds]


def _matched_basis(last: Result, model: Model) -> Basis | None:
    rows, columns = (
        carry.origin_of(names, {name: k for k, name in enumerate(former)})
        for names, former in (
            (model.row_names, last.model.row_names),
            (model.column_names, last.model.column_names),
        )
    )
    return last.basis and carry.basis(last.basis, model, rows, columns)


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    """Without an optimum, no value is left from an earlier solve."""
    for variable in variables:
        _clear(variable, "varValue", "dj")
    for constraint in constraints:
        _clear(constraint, "pi", "slack")
    x, reduced, duals = result.x, result.reduced_costs, result.duals
    if x is None or reduced is None or duals is None:
        return
    for variable, value, cost in zip(variables, x.tolist(), reduced.tolist(), strict=True):
        variable.varValue, variable.dj = value, cost
    activities = product(result.model.columns, x).tolist()
    for constraint, dual, activity in zip(constraints, duals.tolist(), activities, strict=True):
        constraint.pi, constraint.slack = dual, -constraint.constant - activity


def _clear(owner: Any, *fields: str) -> None:
    """PuLP 4 cannot set every value back to None, so an old one becomes NaN."""
    for field in fields:
        setattr(owner, field, None)
        if getattr(owner, field) is not None:
            setattr(owner, field, math.nan)


def _assign_status(lp: Any, result: Result) -> int:
    """Before PuLP 4. A doubtful optimum is a "Solution Found", as one that is not proved."""
    if result.status.is_verdict:
        status: int = getattr(pulp, f"LpStatus{_STATUSES[result.status]}")
    elif result.status == Status.NUMERICAL_FAILURE:
        status = pulp.LpStatusUndefined
    else:
        status = pulp.LpStatusNotSolved
    unproved = result.doubtful and result.status == Status.OPTIMAL
    lp.assignStatus(status, pulp.LpSolutionIntegerFeasible if unproved else None)
    return status
