"""Reduce a proof of infeasibility to an irreducible set of rows and bounds.

A Farkas ray weighs one side of some rows and columns, and those sides conflict. A deletion filter
(Chinneck and Dravnieks) then tries the set without each member, by a warm re-solve: if it is still
infeasible, the new ray's support takes its place.

Most members need no trial. When a ray is a row of the tableau, all its members but one are
nonbasic and so independent. It is then their only dependency, and every member whose weight is
not zero is needed. The trials are for those whose weight might be rounding error.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pivotry.certainty.answer import Answer
from pivotry.certainty.remedies import prove
from pivotry.certificate.judge import judge
from pivotry.certificate.measures import Measures
from pivotry.driver.run import Run
from pivotry.model.arrays import Flags, Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model
from pivotry.model.problem import Problem
from pivotry.model.result import Status
from pivotry.monitor import TimeLimitReached

# A weight of this share of the largest scaled one, or of its own terms, is not rounding error.
CLEAR_SHARE = 1e-6
# A column's weight below this share of its terms is zero. Dropping a larger one could leave a set
# that is feasible after all, far out.
CANCELLED = 1e-14
# A conflict that relaxing each member by this much removes can pass for feasible, under the usual
# tolerance of 1e-7 and the scaling of another solver.
NARROW = 1e-6
# Without a member whose weight is below this share of the largest, the rest may be feasible only
# so far out that a solver takes it for infeasible.
FAINT = 1e-9
# The solves spent in search of a conflict that is neither narrow nor faint. Against a narrow one,
# every bound is relaxed by each of the widenings in turn.
OTHER_CONFLICTS = 10
WIDENINGS = (1e-2, 1e-4, 2 * NARROW)


class ConflictFilter:
    """`weights` always passes the check of a ray, so the search can be cut off at any time.

    Weights and flags are by variable: the columns, then the rows. A positive weight is on the lower
    bound. `needed` marks members without which the rest is feasible. `proved` says that the members
    alone have a sure or exact proof, and `refuted` that in exact arithmetic they are feasible.
    """

    def __init__(self, run: Run, ray: Floats) -> None:
        self.run = run
        self.model = run.model
        self.weights = weights_of(self.model, ray)
        self.needed = np.zeros(len(self.weights), bool)
        self.statuses = np.full(len(self.weights), BasisStatus.AT_LOWER, np.int8)
        self.statuses[self.model.shape[1] :] = BasisStatus.BASIC
        self.proved = self.refuted = False

    def reduce(self, basis: Basis | None) -> None:
        if _clarity(self.model, self.weights) < 1.0:
            self._look_for_clearer(basis)
        part, variables = restrict(self.model, self.weights != 0.0)
        start = None
        if basis is not None:
            self.statuses = np.concatenate((basis.columns, basis.rows))
            start = part_of(self.statuses[variables], part)
        self.run.start(self.run.scale(Problem.from_model(part)), start)
        self._try_without(-1, part, variables)
        for variable in np.flatnonzero(self.weights).tolist():
            if self.weights[variable] and not self.needed[variable]:
                self._try_without(variable, part, variables)

    def confirm(self) -> None:
        """Ask for a sure verdict on the members alone."""
        part, variables = restrict(self.model, self.weights != 0.0)
        trial, start = only(part, self.weights[variables]), part_of(self.statuses[variables], part)
        self.run.start(self.run.scale(Problem.from_model(trial)), start)
        answer = self._solve(trial)
        self.proved = answer.status == Status.INFEASIBLE and answer.holds and not answer.doubtful

    def _look_for_clearer(self, basis: Basis | None) -> None:
        """Relax the whole model so that this conflict goes, and see what else conflicts."""
        model, weights = self.model, self.weights
        self.run.start(self.run.scale(self.run.problem), basis)
        lower, upper = all_bounds(model)
        widenings = list(WIDENINGS)
        for _ in range(OTHER_CONFLICTS):
            narrow = margin_of(model, weights) < NARROW
            by = widenings[0] if narrow else 0.0
            if not narrow:
                lower[faint(weights) & (weights > 0.0)] = -np.inf
                upper[faint(weights) & (weights < 0.0)] = np.inf
            relaxed = with_bounds(model, lower - by, upper + by)
            proved = self._solve(relaxed).verdict
            if proved and proved.status == Status.INFEASIBLE:
                weights = weights_of(relaxed, proved.fields["ray"])
                if _clarity(model, weights) > _clarity(model, self.weights):
                    self.weights = weights
                if _clarity(model, weights) >= 1.0:
                    return
            elif narrow and len(widenings) > 1:
                del widenings[0]
            else:
                return

    def _solve(self, model: Model) -> Answer:
        if self.run.monitor.expired():
            raise TimeLimitReached
        self.run.engine.set_vectors(Problem.from_model(model))
        return prove(self.run, model, "dual")

    def _try_without(self, variable: int, part: Model, variables: Any) -> None:
        trial = only(part, np.where(variables == variable, 0.0, self.weights[variables]))
        answer = self._solve(trial)
        proved, basis = answer.verdict, answer.basis
        if proved is None or basis is None or answer.doubtful:
            return
        if proved.status == Status.INFEASIBLE:
            found = weights_of(trial, proved.fields["ray"])
            weights = np.zeros(len(self.weights))
            weights[variables] = found
            self.weights = weights
            self.statuses[variables] = np.concatenate((basis.columns, basis.rows))
            self.needed[variables] |= self._clearly_needed(trial, found, self.statuses[variables])
        elif variable >= 0:
            self.needed[variable] = True

    def _clearly_needed(self, trial: Model, weights: Floats, statuses: Flags) -> Any:
        basic = statuses == BasisStatus.BASIC
        if np.count_nonzero(weights[basic]) != 1:
            return False
        columns = trial.shape[1]
        sizes = np.abs(weights * self.run.engine.problem.units()[0])[columns:]
        clear_rows = sizes > CLEAR_SHARE * sizes.max()
        doubt = np.abs(weights[columns:]) * np.where(clear_rows, CLEAR_SHARE, 2.0)
        clear_columns = np.abs(weights[:columns]) > _column_sums(trial, doubt, absolute=True)
        return np.concatenate([clear_columns, clear_rows]) & (weights != 0.0)


def all_bounds(model: Model) -> tuple[Floats, Floats]:
    lower = np.concatenate([model.column_lower, model.row_lower])
    return lower, np.concatenate([model.column_upper, model.row_upper])


def with_bounds(model: Model, lower: Floats, upper: Floats, **names: Any) -> Model:
    """The same matrix with these bounds by variable, and no costs."""
    n = model.shape[1]
    return Model(0.0, model.columns, lower[n:], upper[n:], lower[:n], upper[:n], **names)


def bounds_of(model: Model, weights: Floats) -> Floats:
    """The bound that each weight is on."""
    return np.where(weights > 0.0, *all_bounds(model))


def faint(weights: Floats) -> Any:
    return (weights != 0.0) & (np.abs(weights) < FAINT * np.abs(weights).max())


def _clarity(model: Model, weights: Floats) -> float:
    """At least 1 if the conflict is neither narrow nor has a faint member."""
    sizes = np.abs(weights[weights != 0.0])
    return min(margin_of(model, weights) / NARROW, float(sizes.min() / sizes.max()) / FAINT)


def weights_of(model: Model, ray: Floats) -> Floats:
    """A checked ray's weights, without those of columns that cancel, if the proof allows that."""
    weights = np.concatenate([-_column_sums(model, ray), ray])
    weights[np.isinf(bounds_of(model, weights))] = 0.0
    terms = np.concatenate([_column_sums(model, ray, absolute=True), np.abs(ray)])
    fewer = np.where(np.abs(weights) > CANCELLED * terms, weights, 0.0)
    trial = only(model, fewer)
    return fewer if judge(trial, Measures(trial).farkas(ray)) else weights


def margin_of(model: Model, weights: Floats) -> float:
    """Every point violates some member by at least this much."""
    members = weights != 0.0
    return float(weights[members] @ bounds_of(model, weights)[members] / np.abs(weights).sum())


def restrict(model: Model, members: NDArray[np.bool_]) -> tuple[Model, Any]:
    """These variables and the columns in their rows as a model, and the numbers that they had."""
    rows = members[model.shape[1] :]
    matrix = model.columns.keep_rows(rows)
    columns = members[: model.shape[1]] | (np.diff(matrix.start) > 0)
    part = Model(
        0.0,
        matrix.keep_columns(columns),
        model.row_lower[rows],
        model.row_upper[rows],
        model.column_lower[columns],
        model.column_upper[columns],
    )
    return part, np.flatnonzero(np.concatenate([columns, rows]))


def only(model: Model, weights: Floats) -> Model:
    """The same matrix with no costs, and no bounds but those that have a weight."""
    lower, upper = all_bounds(model)
    return with_bounds(
        model, np.where(weights > 0.0, lower, -np.inf), np.where(weights < 0.0, upper, np.inf)
    )


def _column_sums(model: Model, by_row: Floats, absolute: bool = False) -> Any:
    matrix = model.columns
    terms = matrix.value * by_row[matrix.index]
    return np.bincount(
        matrix.entry_columns(), np.abs(terms) if absolute else terms, matrix.shape[1]
    )


def part_of(statuses: Flags, part: Model) -> Basis:
    return Basis(statuses[: part.shape[1]], statuses[part.shape[1] :])
