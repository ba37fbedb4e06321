"""The model: optlang's containers, kept in step with a `Mirror`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import numpy as np
from optlang import interface
from optlang.util import TemporaryFilename

from pivotry.errors import ModelError
from pivotry.formats.read import read
from pivotry.formats.write import write
from pivotry.interop.common import cautions, print_progress, print_result
from pivotry.interop.mirror import Mirror
from pivotry.interop.optlang.axis import Axis
from pivotry.interop.optlang.elements import Objective, Variable
from pivotry.interop.optlang.program import fill
from pivotry.model.arrays import Floats
from pivotry.model.kernels import product
from pivotry.model.model import Model as Program
from pivotry.model.result import Result, Status

_STATUSES = {
    Status.OPTIMAL: interface.OPTIMAL,
    Status.INFEASIBLE: interface.INFEASIBLE,
    Status.UNBOUNDED: interface.UNBOUNDED,
    Status.TIME_LIMIT: interface.TIME_LIMIT,
    Status.ITERATION_LIMIT: interface.ITERATION_LIMIT,
    Status.INTERRUPTED: interface.INTERRUPTED,
    Status.NUMERICAL_FAILURE: interface.UNDEFINED,
}


class Model(interface.Model):  # type: ignore[misc]
    """Each solve goes on from the last basis. `Model(problem=...)` takes a `pivotry.Model`.

    Values are None before the first solve, and NaN after one that found no optimum.
    """

    name: str | None
    _objective: Any

    def _initialize_problem(self) -> None:
        self._rows, self._columns = Axis("constraint"), Axis("variable")
        self._mirror = Mirror(self._rows.describe, self._columns.describe)
        self._rows.lines, self._columns.lines = self._mirror.rows, self._mirror.columns
        self._vectors: dict[str, Floats] = {}

    def _initialize_model_from_problem(self, problem: Any) -> None:
        if not isinstance(problem, Program):
            raise TypeError(f"problem must be a pivotry.Model, not {type(problem).__name__}")
        self._initialize_problem()
        self.name = self.name or problem.name or None
        fill(self, problem)

    @property
    def problem(self) -> Program:
        """The model as it stands, as a `pivotry.Model` with its names."""
        self.update()
        rows, columns = self._rows.elements, self._columns.elements
        self._mirror.maximize = self.objective.direction == "max"
        return self._mirror.model(
            rows,
            columns,
            integer=[key in self._mirror.integers for key in columns],
            name=self.name or "",
            objective_name=self.objective.name,
            row_names=self._constraints.keys(),
            column_names=self._variables.keys(),
        )

    @property
    def objective(self) -> Any:
        return self._objective

    @objective.setter
    def objective(self, objective: Any) -> None:
        if not isinstance(objective, Objective):
            kind = f"{type(objective).__module__}.{type(objective).__name__}"
            raise TypeError(f"expected an Objective of {self.__module__}, not a {kind}")
        self.update()
        if objective is not (former := self._objective):
            # Afterwards the mirror no longer has the former one.
            former._get_expression()
            objective._enter(self, objective.expression)
            former._leave(self)
            self._objective = objective

    @property
    def is_integer(self) -> bool:
        self.update()
        return bool(self._mirror.integers)

    def optimize(self) -> str:
        """Unlike optlang's own, this never solves twice: a verdict has been checked already."""
        self.update()
        self._status, self._vectors = None, {}
        if free := self._mirror.free_integers():
            variable = self._columns.elements[free[0]]
            raise ModelError(
                f"variable {variable.name!r} is {variable.type} and not fixed, but Pivotry solves "
                "only linear programs: set its type to 'continuous' for the LP relaxation"
            )
        verbosity = self.configuration.verbosity
        self._mirror.maximize = self.objective.direction == "max"
        progress = print_progress if verbosity == 3 else None
        result = self._mirror.solve(self.configuration.config, progress)
        # COBRApy stops at any status but optimal, and its own rows leave doubt of 1e-14 at times.
        unproved = result.check is not None and not result.check.holds
        status: str = interface.NUMERIC if unproved else _STATUSES[result.status]
        self._status = status
        if verbosity >= 2 or (verbosity and result.warnings):
            print_result(result)
        for caution in cautions(result):
            warnings.warn(caution, stacklevel=2)
        return status

    def _solved(self, name: str) -> Floats | None:
        """A vector of the last solve."""
        if (result := self._mirror.result) is None or self._status is None:
            return None
        if name in ("duals", "reduced_costs") and self._mirror.integers:
            raise ModelError("a model with integer variables has no dual values")
        if name not in self._vectors:
            self._vectors[name] = _vector(result, name)
        return self._vectors[name]

    def _objective_value(self) -> float | None:
        if (result := self._mirror.result) is None or self._status is None:
            return None
        return math.nan if result.objective is None else result.objective

    def _get_primal_values(self) -> list[Any]:
        return self._columns.values(self._solved("x"))

    def _get_reduced_costs(self) -> list[Any]:
        return self._columns.values(self._solved("reduced_costs"))

    def _get_shadow_prices(self) -> list[Any]:
        return self._rows.values(self._solved("duals"))

    def _read_variable(self, variable: Any) -> None:
        key = self._columns.key(variable)
        self._mirror.columns.set_bounds(key, variable.lb, variable.ub)
        self._mirror.mark(key, variable.type != "continuous")

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        for variable, _ in (*var_lb, *var_ub):
            if variable.name in self._columns.keys:
                self._read_variable(variable)

    def _add_variables(self, variables: list[Any]) -> None:
        _work_off(variables, self._take_variable)

    def _add_constraints(self, constraints: list[Any], sloppy: bool = False) -> None:
        _work_off(constraints, self._take_constraint)

    def _take_variable(self, variable: Any) -> None:
        if not isinstance(variable, Variable):
            raise TypeError(f"variable {variable.name!r} belongs to {variable.__module__}")
        self._columns.add(variable, self._variables)
        # Unused here, but optlang keeps it up when a variable is renamed.
        self._variables_to_constraints_mapping[variable.name] = set()
        variable.problem = self
        self._read_variable(variable)

    def _take_constraint(self, constraint: Any) -> None:
        self._rows.add(constraint, self._constraints)
        try:
            constraint._refresh()
            constraint._enter(self, constraint._expression)
        except Exception:
            self._rows.remove([self._rows.key(constraint)], self._constraints)
            raise

    def _remove_variables(self, variables: list[Any]) -> None:
        keys = self._columns.keys_of(variables)
        for key in keys:
            for row in self._mirror.columns.terms[key]:
                self._rows.elements[row]._expression = None
            self._mirror.remove_column(key)
            variable = self._columns.elements[key]
            del self._variables_to_constraints_mapping[variable.name]
            variable.problem = None
        self._objective._expression = None
        self._columns.remove(keys, self._variables)

    def _remove_constraints(self, constraints: list[Any]) -> None:
        keys = self._rows.keys_of(constraints)
        for key in keys:
            self._rows.elements[key]._leave(self)
            self._mirror.remove_row(key)
        self._rows.remove(keys, self._constraints)

    def to_lp(self) -> str:
        """The model in the LP format."""
        with TemporaryFilename(suffix=".lp") as path:
            write(self.problem, path)
            return Path(path).read_text(encoding="utf-8")

    @classmethod
    def from_lp(cls, text: str) -> Self:
        with TemporaryFilename(suffix=".lp") as path:
            Path(path).write_text(text, encoding="utf-8")
            program = read(path)
        for warning in program.warnings:
            warnings.warn(warning, stacklevel=2)
        return cls(problem=program)

    def __getstate__(self) -> dict[str, Any]:
        """Arrays, where optlang's own would build every expression."""
        program = self.problem
        return {
            "program": program,
            "name": self.name,
            "columns": [(each.lb, each.ub, each.type) for each in self._variables],
            "rows": [(each.lb, each.ub, each._constant) for each in self._constraints],
            "configuration": self.configuration.__getstate__(),
            "basis": self._mirror.basis(program, self._rows.elements, self._columns.elements),
            "status": self._status,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """As with GLPK, the copy of a solved model has values. They come from its basis."""
        interface.Model.__init__(self, name=state["name"])
        fill(self, state["program"], state["columns"], state["rows"])
        self.configuration = self.interface.Configuration(self, **state["configuration"])
        if state["basis"] is not None:
            self._mirror.start_from(state["basis"])
        if state["status"] == interface.OPTIMAL and not self._mirror.free_integers():
            self.optimize()


def _work_off(pending: list[Any], take: Callable[[Any], None]) -> None:
    """One that is refused leaves the list, so that it is an error only once, and the rest stay."""
    for done, element in enumerate(pending, 1):
        try:
            take(element)
        except Exception:
            del pending[:done]
            raise


def _vector(result: Result, name: str) -> Floats:
    if result.x is None or result.status != Status.OPTIMAL:
        return np.full(result.model.shape[name in ("x", "reduced_costs")], math.nan)
    vector: Floats = (
        product(result.model.columns, result.x) if name == "activities" else getattr(result, name)
    )
    return vector
