"""Pivotry as a solver for PuLP: `problem.solve(PIVOTRY())`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pivotry.driver.callback import Iteration
from pivotry.driver.solve import solve
from pivotry.errors import PivotryError
from pivotry.interop.common import integers_refused, print_progress, print_result
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.kernels import product
from pivotry.model.model import Model
from pivotry.model.result import Result, Status
from pivotry.strategy.config import as_config

try:
    import pulp
except ModuleNotFoundError as error:
    error.add_note("PuLP is an extra: install pivotry[pulp]")
    raise

__all__ = ["PIVOTRY"]

_STATUSES = {
    Status.OPTIMAL: pulp.LpStatusOptimal,
    Status.INFEASIBLE: pulp.LpStatusInfeasible,
    Status.UNBOUNDED: pulp.LpStatusUnbounded,
    Status.NUMERICAL_FAILURE: pulp.LpStatusUndefined,
}
# What PuLP's other solvers take for branching and for threads. They cannot change an LP's answer.
_WITHOUT_EFFECT = ("gapRel", "gapAbs", "maxNodes", "threads")


class _Refused(PivotryError, pulp.PulpSolverError):  # type: ignore[misc]
    """An error to both libraries."""


class PIVOTRY(pulp.LpSolver):  # type: ignore[misc]
    """Solves in memory, and leaves the `pivotry.Result` in `problem.solverModel`.

    Integer variables are an error unless `mip` is False, which asks for the relaxation.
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
        keys = {key: value for key, value in keys.items() if key not in _WITHOUT_EFFECT}
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart, **keys)
        self.callback = callback
        self._config()

    def available(self) -> bool:
        return True

    def copy(self) -> PIVOTRY:
        settings = {"timeLimit": self.timeLimit, "callback": self.callback, **self.optionsDict}
        return type(self)(self.mip, self.msg, **settings)

    def actualSolve(self, lp: Any) -> int:
        if self.mip and (lp.isMIP() or lp.sos1 or lp.sos2):
            raise _Refused(integers_refused("mip=False"))
        lp.checkDuplicateVars()
        variables, constraints = lp.variables(), _constraints(lp)
        model = _model(lp, variables, constraints)
        last = getattr(lp, "solverModel", None) if self.optionsDict.get("warmStart") else None
        result = solve(
            model,
            self._config(),
            basis=_matched_basis(last, model) if isinstance(last, Result) else None,
            callback=self.callback,
            progress=print_progress if self.msg else None,
        )
        if self.msg:
            print_result(result)
        _assign(result, variables, list(constraints.values()))
        status: int = _STATUSES.get(result.status, pulp.LpStatusNotSolved)
        lp.solverModel = result
        lp.assignStatus(status)
        return status

    def _config(self) -> Any:
        keys = {key: value for key, value in self.optionsDict.items() if key != "warmStart"}
        if self.timeLimit is not None:
            keys["time_limit"] = self.timeLimit
        return as_config(**keys)


def _constraints(lp: Any) -> dict[str, Any]:
    """By name. From PuLP 3.3.1 on the public mapping warns, and its own solvers use this one."""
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
    if last.basis is None:
        return None
    columns = dict(zip(last.model.column_names, last.basis.columns.tolist(), strict=True))
    rows = dict(zip(last.model.row_names, last.basis.rows.tolist(), strict=True))
    return Basis(
        [columns.get(name, BasisStatus.AT_LOWER) for name in model.column_names],
        [rows.get(name, BasisStatus.BASIC) for name in model.row_names],
    )


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    """Without an optimum all values become None, so that none is left from an earlier solve."""
    for variable in variables:
        variable.varValue = variable.dj = None
    for constraint in constraints:
        constraint.pi = constraint.slack = None
    x, reduced, duals = result.x, result.reduced_costs, result.duals
    if x is None or reduced is None or duals is None:
        return
    for variable, value, cost in zip(variables, x.tolist(), reduced.tolist(), strict=True):
        variable.varValue, variable.dj = value, cost
    activities = product(result.model.columns, x).tolist()
    for constraint, dual, activity in zip(constraints, duals.tolist(), activities, strict=True):
        constraint.pi, constraint.slack = dual, -constraint.constant - activity
