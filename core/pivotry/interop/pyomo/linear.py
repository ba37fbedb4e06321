"""Read a Pyomo constraint or objective as a linear form, and again when its parameters change."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain
from typing import Any

from pyomo.common.numeric_types import native_types, value
from pyomo.contrib.solver.common.util import IncompatibleModelError, collect_vars_and_named_exprs
from pyomo.core.expr.visitor import identify_mutable_parameters
from pyomo.repn import generate_standard_repn

from pivotry.errors import ModelError


class Refused(ModelError, IncompatibleModelError):  # type: ignore[misc]
    """An error to both libraries."""

    def __init__(self, fault: str, advice: str = "") -> None:
        super().__init__(f"{fault}, but Pivotry solves only linear programs{advice}")

    def __reduce__(self) -> tuple[Any, ...]:
        return IncompatibleModelError, self.args


class Form:
    """`lower <= constant + sum(coefficient * variable) <= upper`, with variables by their `id`.

    The numbers may be expressions in mutable parameters. A fixed variable stays a variable, so
    that fixing it only moves its bounds, and it has a reduced cost. A form that is linear only at
    the present values, as `x * y` is while y is fixed, is `passing`: it serves for one solve.
    """

    def __init__(self, kind: str, component: Any, lower: Any, body: Any, upper: Any) -> None:
        self.source = component.expr
        named, self.variables, fixed, _ = collect_vars_and_named_exprs(body)
        self.named = [(expression, expression.expr) for expression in named]
        for variable in fixed:
            if variable.value is None:
                raise without_value(variable)
        parts = _with_all_free(body, fixed)
        self.passing = parts.nonlinear_expr is not None or _has_variables(lower, upper)
        if parts.nonlinear_expr is not None:
            parts = generate_standard_repn(body, quadratic=False)
        if parts.nonlinear_expr is not None:
            shape = "quadratic" if body.polynomial_degree() == 2 else "nonlinear"
            raise Refused(f"{kind} '{component.name}' is {shape}")
        self.lower, self.constant, self.upper = lower, parts.constant, upper
        self.numbers: dict[int, float] = {}
        self.formulas: dict[int, Any] = {}
        for variable, coefficient in zip(parts.linear_vars, parts.linear_coefs, strict=True):
            if type(coefficient) in native_types:
                self.numbers[id(variable)] = float(coefficient)
            else:
                self.formulas[id(variable)] = coefficient
        sides = [side for side in (lower, self.constant, upper) if type(side) not in native_types]
        self.mutable = [*sides, *self.formulas.values()]
        # The values of `parameters` for which the numbers were last passed on.
        self.evaluated_at: list[Any] | None = None

    @cached_property
    def parameters(self) -> list[Any]:
        """Looking at these is much cheaper than evaluating the expressions."""
        found = chain.from_iterable(map(identify_mutable_parameters, self.mutable))
        return list({id(parameter): parameter for parameter in found}.values())

    def coefficients(self) -> dict[int, float]:
        return self.numbers | self.mutable_coefficients()

    def mutable_coefficients(self) -> dict[int, float]:
        return {key: float(value(formula)) for key, formula in self.formulas.items()}

    def bounds(self) -> tuple[float, float]:
        """Those of the sum, without the constant."""
        constant = value(self.constant)
        return (
            -math.inf if self.lower is None else value(self.lower) - constant,
            math.inf if self.upper is None else value(self.upper) - constant,
        )

    def has_changed_parts(self) -> bool:
        """Whether a named `Expression` within it has been set anew."""
        return any(expression.expr is not former for expression, former in self.named)


def without_value(variable: Any) -> ModelError:
    return ModelError(f"variable '{variable.name}' is fixed, but has no value")


def _with_all_free(body: Any, fixed: list[Any]) -> Any:
    try:
        for variable in fixed:
            variable.fixed = False
        return generate_standard_repn(body, compute_values=False, quadratic=False)
    finally:
        for variable in fixed:
            variable.fixed = True


def _has_variables(*bounds: Any) -> bool:
    """A range may have fixed variables as its ends, and is no longer one when they are freed."""
    return any(type(end) not in native_types and end.is_potentially_variable() for end in bounds)
