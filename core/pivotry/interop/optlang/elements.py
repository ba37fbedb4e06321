"""Variables, constraints and objectives. Within a model, their coefficients live in its mirror."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

from optlang import interface

from pivotry.errors import ModelError
from pivotry.interop.optlang.linear import as_expression, linear_form


def _then(inherited: Any, tell: Callable[[Any], object]) -> Any:
    """One of optlang's properties, with a setter that also tells the element's model."""

    def assign(element: Any, value: Any) -> None:
        inherited.fset(element, value)
        if element.problem is not None:
            tell(element)

    return inherited.setter(assign)


def _name(inherited: Any, axis: str) -> Any:
    """optlang's containers would let a new name push out the element that has it."""

    def assign(element: Any, name: str) -> None:
        # SymPy names a symbol before its `__init__` has run.
        if (model := getattr(element, "problem", None)) is None:
            inherited.fset(element, name)
            return
        former, keys = element.name, getattr(model, axis).keys
        if name != former and name in keys:
            raise ModelError(getattr(model, axis).clash(name))
        inherited.fset(element, name)
        keys[name] = keys.pop(former)

    return inherited.setter(assign)


class Variable(interface.Variable):  # type: ignore[misc]
    """A column. It may be integer, but a solve refuses that unless its bounds fix it."""

    name = _name(interface.Variable.name, "_columns")
    type = _then(interface.Variable.type, lambda self: self.problem._read_variable(self))

    def __init__(
        self, name: str, lb: Any = None, ub: Any = None, *arguments: Any, **keywords: Any
    ) -> None:
        super().__init__(name, lb, ub, *arguments, **keywords)
        # optlang would free a fixed binary variable, and so change a model by copying it.
        if self.type == "binary":
            self._lb, self._ub = lb or 0, 1 if ub is None else ub

    def _get_primal(self) -> Any:
        return self.problem._columns.value(self, self.problem._solved("x"))

    @property
    def dual(self) -> Any:
        if (model := self.problem) is None:
            return None
        return model._columns.value(self, model._solved("reduced_costs"))


class _Linear:
    """What constraints and objectives share.

    `_expression` is the truth outside a model. Within one it is a cache, and None when it is stale.
    """

    name: str
    problem: Any
    _expression: Any
    _constant = 0.0

    def _terms(self) -> Mapping[Any, float]:
        """The coefficients in the model's mirror."""
        raise NotImplementedError

    def _put(self, terms: Mapping[Any, float]) -> None:
        raise NotImplementedError

    def _load(self, terms: Mapping[Any, float]) -> None:
        """Replace all that the mirror has of this element."""
        raise NotImplementedError

    def _form(self, expression: Any) -> tuple[dict[Any, float], float]:
        return linear_form(expression, f"{type(self).__name__.lower()} {self.name!r}")

    def _enter(self, model: Any, expression: Any) -> None:
        terms, constant = self._form(expression)
        model._add_variables([each for each in terms if each.problem is not model])
        self.problem, self._expression, self._constant = model, expression, constant
        self._load(model._columns.by_key(terms))

    def _leave(self, model: Any) -> None:
        """It may have moved on to another model."""
        if self.problem is model:
            self._refresh()
            self.problem = None

    def _refresh(self) -> None:
        if self._expression is None:
            variables = self.problem._columns.elements
            terms = ((variables[key], number) for key, number in sorted(self._terms().items()))
            self._expression = as_expression(terms, self._constant)

    def _get_expression(self) -> Any:
        if self.problem is not None:
            self.problem.update()
            self._refresh()
        return self._expression

    def _model(self) -> Any:
        if self.problem is None:
            raise ModelError(f"{self.name!r} is in no model: add it to one, and call its update()")
        self.problem.update()
        return self.problem

    def set_linear_coefficients(self, coefficients: Mapping[Any, Any]) -> None:
        """The coefficients of the other variables stay as they are."""
        self._put(self._model()._columns.by_key(coefficients))
        self._expression = None

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        keys, terms = self._model()._columns.keys, self._terms()
        return {each: terms.get(keys.get(each.name), 0.0) for each in variables}

    def _become(self, expression: Any) -> Self:
        if self.problem is None:
            self._form(expression)
            self._expression = expression
        else:
            self._enter(self.problem, expression)
        return self

    def __iadd__(self, other: Any) -> Self:
        return self._become(self._get_expression() + other)

    def __isub__(self, other: Any) -> Self:
        return self._become(self._get_expression() - other)

    def __imul__(self, other: Any) -> Self:
        return self._become(self._get_expression() * other)

    def __itruediv__(self, other: Any) -> Self:
        return self._become(self._get_expression() / other)

    def __copy__(self) -> Self:
        """The copy is in no model, as a model knows only the original."""
        copy = object.__new__(type(self))
        expression = self._get_expression()
        vars(copy).update(vars(self), _expression=expression, _problem=None)
        return copy


class Constraint(_Linear, interface.Constraint):  # type: ignore[misc]
    """A row. An expression that is not linear is refused, even with `sloppy`."""

    _INDICATOR_CONSTRAINT_SUPPORT = False

    name = _name(interface.Constraint.name, "_rows")
    lb = _then(interface.Constraint.lb, lambda self: self._load_bounds())
    ub = _then(interface.Constraint.ub, lambda self: self._load_bounds())

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        self._form(self._expression)

    @property
    def primal(self) -> Any:
        if (model := self.problem) is None:
            return None
        activity = model._rows.value(self, model._solved("activities"))
        return None if activity is None else activity + self._constant

    @property
    def dual(self) -> Any:
        if (model := self.problem) is None:
            return None
        return model._rows.value(self, model._solved("duals"))

    @property
    def _key(self) -> Any:
        return self.problem._rows.keys[self.name]

    def _terms(self) -> Any:
        return self.problem._mirror.rows.terms[self._key]

    def _put(self, terms: Mapping[Any, float]) -> None:
        self.problem._mirror.set_entries(self._key, terms)

    def _load(self, terms: Mapping[Any, float]) -> None:
        self._load_bounds()
        self.problem._mirror.replace_entries(self._key, terms)

    def _load_bounds(self) -> None:
        sides = (None if side is None else side - self._constant for side in (self.lb, self.ub))
        self.problem._mirror.rows.set_bounds(self._key, *sides)


class Objective(_Linear, interface.Objective):  # type: ignore[misc]
    """An expression that is not linear is refused, even with `sloppy`."""

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        # optlang checks a direction only when it is set, and not when it is given.
        interface.Objective.direction.fset(self, self._direction)
        self._form(self._expression)

    @property
    def value(self) -> Any:
        return None if self.problem is None else self.problem._objective_value()

    def _terms(self) -> Any:
        return self.problem._mirror.costs

    def _put(self, terms: Mapping[Any, float]) -> None:
        self.problem._mirror.set_costs(terms)

    def _load(self, terms: Mapping[Any, float]) -> None:
        self.problem._mirror.replace_costs(terms)
        self.problem._mirror.constant = self._constant
