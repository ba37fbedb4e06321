"""A `pivotry.Result` in Pyomo's terms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError
from pyomo.core.staleflag import StaleFlagManager

from pivotry.errors import ModelError
from pivotry.interop.common import doubt
from pivotry.interop.pyomo.instance import Instance
from pivotry.model.arrays import Floats
from pivotry.model.result import Result, Status

_CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.INTERRUPTED: TerminationCondition.interrupted,
    Status.NUMERICAL_FAILURE: TerminationCondition.error,
}


def as_results(result: Result, instance: Instance) -> Any:
    results = Results()
    results.solution_loader = Loader(result, instance)
    results.termination_condition = _CONDITIONS[result.status]
    if result.status == Status.INFEASIBLE and result.doubtful:
        # This is Pyomo's word for infeasibility that has not been proven.
        results.termination_condition = TerminationCondition.locallyInfeasible
    if result.status == Status.OPTIMAL:
        sure = not result.doubtful
        results.solution_status = SolutionStatus.optimal if sure else SolutionStatus.unknown
    if instance.objective is not None:
        results.incumbent_objective = result.objective
        no_bound = math.inf if result.model.maximize else -math.inf
        proven = results.solution_status == SolutionStatus.optimal
        results.objective_bound = _bound(result) if proven else no_bound
    results.timing_info.pivotry_time = result.seconds
    results.extra_info.simplex_iteration_count = result.iterations
    results.extra_info.doubt = doubt(result) if result.doubtful else None
    return results


class Loader(SolutionLoader):  # type: ignore[misc]
    """The values of one solve. Later changes and solves leave them valid."""

    def __init__(self, result: Result, instance: Instance) -> None:
        self._pyomo_model = instance.model
        self._x = result.x if result.status == Status.OPTIMAL else None
        self._duals, self._reduced_costs = result.duals, result.reduced_costs
        self._rows, self._columns = instance.mirror.rows.places, instance.mirror.columns.places
        self._variables = list(map(instance.variables.__getitem__, self._columns))

    def get_number_of_solutions(self) -> int:
        return int(self._x is not None)

    def load_vars(self, vars_to_load: Iterable[Any] | None = None) -> None:
        """A variable that has been fixed in the meantime keeps its value."""
        for variable, number in self.get_vars(vars_to_load).items():
            variable.set_value(variable.value if variable.fixed else number, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if self._x is None:
            raise NoSolutionError
        return self._by_variable(self._x, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if self._reduced_costs is None:
            raise NoReducedCostsError
        return self._by_variable(self._reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        if self._duals is None:
            raise NoDualsError
        if cons_to_load is None:
            return dict(zip(self._rows, self._duals.tolist(), strict=True))
        return {each: _pick(self._duals, self._rows, each, each) for each in cons_to_load}

    def _by_variable(self, vector: Floats, variables: Iterable[Any] | None) -> Any:
        if variables is None:
            return ComponentMap(zip(self._variables, vector.tolist(), strict=True))
        columns = self._columns
        return ComponentMap((each, _pick(vector, columns, id(each), each)) for each in variables)


def _pick(vector: Floats, places: Mapping[Any, int], key: Any, component: Any) -> float:
    if key not in places:
        raise ModelError(f"'{component.name}' had no part in this solve")
    return float(vector[places[key]])


def _bound(result: Result) -> float:
    """The optimum and the objective at x differ in their last digits. A bound must pass neither."""
    model = result.model
    assert result.objective is not None
    assert result.x is not None
    at_x = float(model.costs @ result.x) + model.constant
    return (max if model.maximize else min)(result.objective, at_x)
