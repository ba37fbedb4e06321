"""Why a model is infeasible or unbounded."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from pivotry.analysis.conflict_filter import (
    NARROW,
    ConflictFilter,
    all_bounds,
    faint,
    margin_of,
    restrict,
    with_bounds,
)
from pivotry.analysis.explanation import Conflict, Member, Runaway, constraint_text
from pivotry.certainty.check import check
from pivotry.certificate.judge import first_crossed, judge
from pivotry.certificate.measures import Measures
from pivotry.driver.run import Run
from pivotry.driver.solve import require_fit
from pivotry.errors import ModelError, require_type
from pivotry.model.arrays import Floats, as_floats
from pivotry.model.model import Model
from pivotry.model.result import Interrupted, Result, Status
from pivotry.monitor import TimeLimitReached
from pivotry.strategy.config import Config

# A ray's entries below such a share of its largest are left out, if it still passes its check.
NEGLIGIBLE_SHARES = (1e-9, 1e-12, 0.0)
# Below the solve's own, so that a conflict which the solve found is one for the trials too.
TRIAL_TOLERANCE = 1e-9
# The effort, in about microseconds, that rationals may take, unless the solve was exact.
RATIONAL_BUDGET = 2e6

_DOUBT = "so the conflict may not be irreducible"


def explain(result: Result, *, time_limit: float | None = None) -> Conflict | Runaway:
    """Why there is no optimum: an IIS as a `Conflict`, or an unbounded ray as a `Runaway`.

    After `time_limit` seconds the conflict so far is returned, which is not yet proved.
    Ctrl-C raises `Interrupted`, whose `explanation` holds the same.
    """
    require_type(result, Result)
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        raise ModelError(
            f"explain needs an infeasible or unbounded result, but this one is {result.status}"
        )
    model = result.model
    config = Config(time_limit=time_limit, primal_tolerance=TRIAL_TOLERANCE)
    if not check(model, result):
        raise ModelError(f"the result does not prove that its model is {result.status}")
    if result.status == Status.UNBOUNDED:
        return _runaway(model, as_floats(result.ray, "ray"))
    if crossed := _crossed(model):
        return crossed
    if result.basis is not None:
        require_fit(result.basis, model)
    search = ConflictFilter(Run(model, config), as_floats(result.ray, "ray"))
    try:
        search.reduce(result.basis)
        _prove(search, result)
    except TimeLimitReached:
        return _conclude(search, "the time limit was reached")
    except KeyboardInterrupt:
        interruption = Interrupted(result)
        interruption.explanation = _conclude(search, "the search was interrupted")
        raise interruption from None
    return _conclude(search, None)


def _prove(search: ConflictFilter, result: Result) -> None:
    """In rationals if that is affordable, and otherwise by a sure verdict."""
    from pivotry.analysis.exact_conflict import ExactFilter

    budget = np.inf if result.strategies.get("exact") else RATIONAL_BUDGET
    ExactFilter(search, budget).settle(result.basis)
    if not (search.proved or search.refuted):
        search.confirm()


def _conclude(search: ConflictFilter, stop: str | None) -> Conflict:
    model, weights = search.model, search.weights
    margin = max(margin_of(model, weights), 0.0)
    unproved = int(np.count_nonzero(weights[~search.needed]))
    warnings = []
    if search.refuted:
        warnings.append("the conflict is doubtful: in exact arithmetic its members can all hold")
    elif not search.proved:
        warnings.append("the conflict is doubtful: its members alone were not proved infeasible")
    if unproved and not search.refuted:
        cause = stop or f"rounding errors left the need for {unproved} of the members open"
        warnings.append(f"{cause}, {_DOUBT}")
    if margin < NARROW:
        warnings.append(
            f"relaxing each member by {margin:.2g} would lift this proof, "
            "so within its tolerances a solver may find these members feasible"
        )
    if not unproved and (slight := np.count_nonzero(faint(weights))):
        warnings.append(
            f"{slight} of the members weigh almost nothing in the proof, "
            "so within its tolerances a solver may find the rest infeasible without one"
        )
    found = _conflict(model, weights > 0, weights < 0, margin, not unproved, warnings)
    return found if search.proved else attrs.evolve(found, irreducible=False, doubtful=True)


def _crossed(model: Model) -> Conflict | None:
    """Bounds that contradict each other, or one that no value can meet."""
    lower, upper = all_bounds(model)
    variable = first_crossed(lower, upper)
    if variable < 0:
        return None
    least, most = float(lower[variable]), float(upper[variable])
    row = variable - model.shape[1]
    empty = row >= 0 and row not in model.columns.index
    this, none = np.arange(len(lower)) == variable, np.zeros(len(lower), bool)
    if least == np.inf or (empty and least > 0):
        return _conflict(model, this, none, least, True, [])
    if most == -np.inf or empty:
        return _conflict(model, none, this, -most, True, [])
    return _conflict(model, this, this, (least - most) / 2, True, [])


def _conflict(
    model: Model,
    on_lower: NDArray[np.bool_],
    on_upper: NDArray[np.bool_],
    margin: float,
    irreducible: bool,
    warnings: list[str],
) -> Conflict:
    part, variables = restrict(model, on_lower | on_upper)
    (lower, upper), columns = all_bounds(part), part.shape[1]
    column_numbers = variables[:columns].tolist()
    row_numbers = (variables[columns:] - model.shape[1]).tolist()
    part = with_bounds(
        part,
        np.where(on_lower[variables], lower, -np.inf),
        np.where(on_upper[variables], upper, np.inf),
        name=model.name,
        objective_name=model.objective_name,
        row_names=map(model.row_name, row_numbers),
        column_names=map(model.column_name, column_numbers),
    )
    return Conflict(
        members=tuple(_members(part, row_numbers, column_numbers)),
        irreducible=irreducible,
        margin=margin,
        model=part,
        warnings=tuple(warnings),
    )


def _members(part: Model, row_numbers: list[int], column_numbers: list[int]) -> Iterator[Member]:
    """Every bound that `part` has, the rows first."""
    matrix, names = part.columns, part.column_names
    terms: list[list[tuple[float, str]]] = [[] for _ in row_numbers]
    entries = matrix.index.tolist(), matrix.entry_columns().tolist(), matrix.value.tolist()
    for i, j, value in zip(*entries, strict=True):
        terms[i].append((value, names[j]))
    for i, name in enumerate(part.row_names):
        yield from _sides(
            "row", row_numbers[i], name, terms[i], part.row_lower[i], part.row_upper[i]
        )
    for j, name in enumerate(names):
        bounds = part.column_lower[j], part.column_upper[j]
        yield from _sides("column", column_numbers[j], name, [(1.0, name)], *bounds)


def _sides(
    kind: Literal["row", "column"],
    index: int,
    name: str,
    terms: list[tuple[float, str]],
    lower: float,
    upper: float,
) -> Iterator[Member]:
    if lower > -np.inf:
        yield Member(
            kind, index, name, "lower", float(lower), constraint_text(terms, "lower", lower)
        )
    if upper < np.inf:
        yield Member(
            kind, index, name, "upper", float(upper), constraint_text(terms, "upper", upper)
        )


def _runaway(model: Model, ray: Floats) -> Runaway:
    measures = Measures(model)
    for share in NEGLIGIBLE_SHARES:
        clean = np.where(np.abs(ray) > share * np.abs(ray).max(), ray, 0.0)
        if judge(model, measures.improvement(clean)):
            break
    moving = np.argsort(-np.abs(clean), kind="stable")[: np.count_nonzero(clean)].tolist()
    return Runaway(
        directions={model.column_name(j): float(clean[j]) for j in moving},
        objective_rate=float(model.costs @ clean),
    )
