"""Keep a `Mirror` in step with a Pyomo model.

Each constraint is read before anything is noted about it. So one that is refused is refused again
at the next solve, and the model can be mended and solved from the same basis.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from pyomo.common.numeric_types import native_types, value
from pyomo.contrib.solver.common.util import get_objective
from pyomo.core import Block, Constraint, Objective, SOSConstraint, Suffix, Var, maximize
from pyomo.core.base.block import BlockData
from pyomo.repn.util import categorize_valid_components

from pivotry.errors import ModelError
from pivotry.interop.mirror import Mirror
from pivotry.interop.pyomo.linear import Form, Refused, without_value


class Instance:
    """The rows are the active constraints. The columns are the variables that are used, by `id`."""

    def __init__(self, model: Any) -> None:
        if not isinstance(model, BlockData) or not model.parent_component().is_constructed():
            raise ModelError(
                "expected a ConcreteModel, an instance of an AbstractModel or a block of one, "
                f"not {type(model).__name__}"
            )
        self.model = model
        self.variables: dict[Any, Any] = {}
        self.objective: Any = None
        self.mirror = Mirror(
            lambda constraint: f"constraint '{constraint.name}'",
            lambda key: f"variable '{self.variables[key].name}'",
        )
        self._rows: dict[Any, Form] = {}
        self._costs: Form | None = None
        self._uses: Counter[int] = Counter()
        self.add_block(model)

    def add_block(self, block: Any) -> None:
        _require_algebraic(block)
        self.add_constraints(_constraints(block))
        if (objective := get_objective(block)) is not None:
            self.set_objective(objective)

    def remove_block(self, block: Any) -> None:
        constraints = block.component_data_objects(Constraint, descend_into=True)
        self.remove_constraints([each for each in constraints if each in self._rows])
        objectives = block.component_data_objects(Objective, descend_into=True)
        if any(each is self.objective for each in objectives):
            self.set_objective(None)

    def add_constraints(self, constraints: Iterable[Any]) -> None:
        for constraint in constraints:
            if constraint in self._rows:
                raise ModelError(f"constraint '{constraint.name}' has already been added")
            self._read_constraint(constraint)

    def remove_constraints(self, constraints: Iterable[Any]) -> None:
        for constraint in constraints:
            if constraint not in self._rows:
                raise ModelError(f"constraint '{constraint.name}' has not been added")
            self.mirror.remove_row(constraint)
            self._release(self._rows.pop(constraint))

    def set_objective(self, objective: Any) -> None:
        form, costs, constant = None, {}, 0.0
        if objective is not None:
            form = Form("objective", objective, None, objective.expr, None)
            costs, constant = form.coefficients(), float(value(form.constant))
            self._use(form)
        self.mirror.replace_costs(costs)
        self.mirror.constant = constant
        self.mirror.maximize = objective is not None and objective.sense == maximize
        self._release(self._costs)
        self.objective, self._costs = objective, form

    def update_variables(self, variables: Iterable[Any]) -> None:
        """One that nothing uses has no column, and is read when it comes into use."""
        for variable in variables:
            if id(variable) in self.variables:
                self._read_bounds(variable)

    def update_parameters(self) -> None:
        self._evaluate_forms()
        self.update_variables(filter(_has_mutable_bounds, self.variables.values()))

    def update(self, wanted: Any) -> None:
        """Find the changes of the kinds that Pyomo's `auto_updates` asks for."""
        if wanted.check_for_new_or_removed_constraints:
            _require_algebraic(self.model)
            active = dict.fromkeys(_constraints(self.model))
            self.remove_constraints([each for each in self._rows if each not in active])
            self.add_constraints([each for each in active if each not in self._rows])

        anew, parts = wanted.update_constraints, wanted.update_named_expressions
        for constraint, form in self._rows.items():
            if (
                form.passing
                or (anew and constraint.expr is not form.source)
                or (parts and form.named and form.has_changed_parts())
            ):
                self._read_constraint(constraint)

        objective = get_objective(self.model) if wanted.check_for_new_objective else self.objective
        if objective is not self.objective or self._objective_has_changed(wanted):
            self.set_objective(objective)

        if wanted.update_vars:
            self.update_variables(self.variables.values())
            if wanted.update_parameters:
                self._evaluate_forms()
        elif wanted.update_parameters:
            self.update_parameters()

    def require_continuous(self) -> None:
        # A whole number need not be in a domain such as {1, 3}.
        odd = [key for key in self.mirror.integers if not self.variables[key].is_integer()]
        if free := self.mirror.free_integers() or odd:
            others = f" (as are {len(free) - 1} more)" if len(free) > 1 else ""
            raise Refused(
                f"{self.mirror.columns.describe(free[0])} is discrete and not fixed{others}",
                ": for the relaxation, apply TransformationFactory('core.relax_integer_vars')",
            )

    def _objective_has_changed(self, wanted: Any) -> bool:
        if (form := self._costs) is None:
            return False
        turned = self.mirror.maximize != (self.objective.sense == maximize)
        return bool(
            form.passing
            or (wanted.update_objective and (turned or self.objective.expr is not form.source))
            or (wanted.update_named_expressions and form.has_changed_parts())
        )

    def _evaluate_forms(self) -> None:
        mirror = self.mirror
        for constraint, form in self._rows.items():
            if form.mutable and (values := _news(form)) is not None:
                mirror.rows.set_bounds(constraint, *form.bounds())
                mirror.set_entries(constraint, form.mutable_coefficients())
                form.evaluated_at = values
        if self._costs is not None and (values := _news(self._costs)) is not None:
            mirror.set_costs(self._costs.mutable_coefficients())
            mirror.constant = float(value(self._costs.constant))
            self._costs.evaluated_at = values

    def _read_constraint(self, constraint: Any) -> None:
        if constraint.ctype is SOSConstraint:
            raise _not_algebraic(constraint)
        form = Form("constraint", constraint, *constraint.to_bounded_expression())
        bounds, entries = form.bounds(), form.coefficients()
        self._use(form)
        self.mirror.rows.set_bounds(constraint, *bounds)
        self.mirror.replace_entries(constraint, entries)
        self._release(self._rows.get(constraint))
        self._rows[constraint] = form

    def _read_bounds(self, variable: Any) -> None:
        key, fixed = id(variable), variable.fixed
        if fixed and variable.value is None:
            raise without_value(variable)
        lower, upper = (variable.value, variable.value) if fixed else variable.bounds
        self.mirror.columns.set_bounds(key, lower, upper)
        self.mirror.mark(key, not (fixed or variable.is_continuous()))

    def _use(self, form: Form) -> None:
        """All or nothing, as the bounds of a variable may be refused."""
        new = [variable for variable in form.variables if id(variable) not in self.variables]
        try:
            for variable in new:
                if variable.ctype not in (Var, None):
                    raise _not_algebraic(variable)
                self._read_bounds(variable)
                self.variables[id(variable)] = variable
        except BaseException:
            for key in self.variables.keys() & map(id, new):
                self._forget(key)
            raise
        self._uses.update(map(id, form.variables))

    def _release(self, form: Form | None) -> None:
        for key in map(id, form.variables if form else ()):
            self._uses[key] -= 1
            if not self._uses[key]:
                self._forget(key)

    def _forget(self, key: int) -> None:
        self.mirror.remove_column(key)
        del self._uses[key], self.variables[key]


def _constraints(block: Any) -> Iterable[Any]:
    return block.component_data_objects(Constraint, active=True, descend_into=True)  # type: ignore[no-any-return]


def _news(form: Form) -> list[Any] | None:
    """The values of a form's parameters, if it has not been evaluated for them."""
    values = [parameter() for parameter in form.parameters]
    if values == form.evaluated_at:
        return None
    # If the evaluation fails halfway, the former values no longer hold either.
    form.evaluated_at = None
    return values


def _has_mutable_bounds(variable: Any) -> bool:
    # The public `lower` and `upper` would build an expression for each variable.
    return type(variable._lb) not in native_types or type(variable._ub) not in native_types


def _require_algebraic(block: Any) -> None:
    """Refuse whatever else could restrict the variables: SOS, disjunctions, logic and the like."""
    known = {Block, Constraint, Objective, Suffix}
    _, others = categorize_valid_components(block, active=True, valid=known)
    if others:
        raise _not_algebraic(others[min(others, key=str)][0])


def _not_algebraic(component: Any) -> Refused:
    return Refused(f"the model has the {component.ctype.__name__} '{component.name}'")
