"""Build an optlang model's elements from a `pivotry.Model`, with no symbolic work."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from optlang import symbolics

from pivotry.interop.optlang.elements import Constraint, Objective, Variable
from pivotry.model.arrays import Floats
from pivotry.model.model import Model as Program


def fill(
    model: Any,
    program: Program,
    columns: Iterable[tuple[Any, Any, str]] | None = None,
    rows: Iterable[tuple[Any, Any, float]] | None = None,
) -> None:
    """`columns` may give each variable's bounds and type as optlang had them, and `rows` each
    constraint's bounds and constant. A program keeps only what they come to.
    """
    if columns is None:
        types = ["integer" if marked else "continuous" for marked in program.integer]
        columns = zip(
            _sides(program.column_lower, -math.inf),
            _sides(program.column_upper, math.inf),
            types,
            strict=True,
        )
    if rows is None:
        zeros = [0.0] * program.shape[0]
        rows = zip(
            _sides(program.row_lower, -math.inf),
            _sides(program.row_upper, math.inf),
            zeros,
            strict=True,
        )

    variables = [
        Variable(name, lb=lower, ub=upper, type=kind)
        for name, (lower, upper, kind) in zip(program.column_names, columns, strict=True)
    ]
    constraints = [
        Constraint(_number(constant), lb=lower, ub=upper, name=name, sloppy=True)
        for name, (lower, upper, constant) in zip(program.row_names, rows, strict=True)
    ]
    model.add([*variables, *constraints])
    model.objective = Objective(
        _number(program.constant),
        direction="max" if program.maximize else "min",
        name=program.objective_name,
        sloppy=True,
    )
    model.objective.set_linear_coefficients(
        dict(zip(variables, program.costs.tolist(), strict=True))
    )
    matrix = program.matrix.tocsr()
    crossing, entries = [variables[j] for j in matrix.indices], matrix.data.tolist()
    for constraint, start, end in zip(constraints, matrix.indptr, matrix.indptr[1:], strict=False):
        terms = zip(crossing[start:end], entries[start:end], strict=True)
        constraint.set_linear_coefficients(dict(terms))


def _sides(bounds: Floats, missing: float) -> list[float | None]:
    return [None if bound == missing else bound for bound in bounds.tolist()]


def _number(value: float) -> Any:
    return symbolics.Real(value) if value else symbolics.Zero
