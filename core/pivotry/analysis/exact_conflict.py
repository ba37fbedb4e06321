"""A conflict in rational arithmetic. This module is imported when it is needed."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq

from pivotry.analysis.conflict_filter import ConflictFilter, only, part_of, restrict
from pivotry.exact.meter import BudgetSpent, Meter
from pivotry.exact.solve import Proof, solve_exactly
from pivotry.exact.vectors import ONE, ZERO, Scaled, decimal_columns, less_product, to_doubles
from pivotry.model.arrays import Floats
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model
from pivotry.model.result import Status


class ExactFilter:
    """Proves a search's conflict, and the need for each member, as far as a budget allows."""

    def __init__(self, search: ConflictFilter, budget: float) -> None:
        self.search, self.budget = search, budget

    def settle(self, basis: Basis | None) -> None:
        """Members that turn out to be feasible give way to the exact proof for the whole model,
        which starts from `basis`.
        """
        search, model = self.search, self.search.model
        with suppress(BudgetSpent):
            if not self._is_conflict(search.weights):
                search.refuted, search.proved = True, False
                search.needed[:] = False
                everything = np.arange(len(search.weights))
                if not self._refutes(model, everything, basis, search.weights):
                    return
            for variable in np.flatnonzero(search.weights).tolist():
                if search.weights[variable] and not search.needed[variable]:
                    rest = search.weights.copy()
                    rest[variable] = 0.0
                    if not self._is_conflict(rest):
                        search.needed[variable] = True

    def _is_conflict(self, weights: Floats) -> bool:
        part, variables = restrict(self.search.model, weights != 0.0)
        start = part_of(self.search.statuses[variables], part)
        return self._refutes(only(part, weights[variables]), variables, start, weights[variables])

    def _refutes(self, trial: Model, variables: Any, start: Basis | None, hint: Floats) -> bool:
        """Whether a model of these variables is infeasible. Its proof is then the conflict."""
        search, ray = self.search, hint[trial.shape[1] :]
        proof = solve_exactly(trial, start, poll=self._poll, budget=self.budget, farkas=ray)
        if proof is None:
            raise BudgetSpent
        self.budget -= proof.effort
        if proof.status != Status.INFEASIBLE:
            return False
        found = self._weights(trial, proof)
        statuses = np.concatenate((proof.basis.columns, proof.basis.rows))
        weights = np.zeros(len(search.weights))
        weights[variables] = found
        # All but one of a tableau row's members are independent, so each of them is needed.
        if np.count_nonzero(found[statuses == BasisStatus.BASIC]) == 1:
            search.needed = weights != 0.0
        elif not search.proved:
            search.needed[:] = False
        search.weights, search.statuses[variables] = weights, statuses
        search.proved, search.refuted = True, False
        return True

    def _weights(self, trial: Model, proof: Proof) -> Floats:
        """By variable. One that is too small for a double keeps its sign."""
        assert proof.exact.ray is not None
        meter = Meter(self._poll, None)
        ray = [mpq(weight.numerator, weight.denominator) for weight in proof.exact.ray]
        columns = decimal_columns(trial.columns, meter)
        weights = [*(less_product(ZERO, column, ray, meter) for column in columns), *ray]
        self.budget -= meter.spent
        signs = np.array([(weight > 0) - (weight < 0) for weight in weights])
        sizes = np.abs(to_doubles(Scaled(weights, ONE), meter))
        return np.asarray(signs * np.maximum(sizes, np.finfo(float).tiny))

    def _poll(self, _: int) -> None:
        self.search.run.monitor.check()
