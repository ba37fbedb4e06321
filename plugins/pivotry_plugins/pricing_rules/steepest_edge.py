"""The `steepest-edge` pricing rule.

In the dual method, the weight of position k is the squared norm of its row of the inverse. A pivot
at position r, with the entering column `alpha` and `tau = B^-1 (e_r B^-1)^T`, makes

    w[k] += (alpha[k] / pivot)^2 * w[r] - 2 * (alpha[k] / pivot) * tau[k]    for k != r
    w[r] /= pivot^2

In the primal method, the weight of variable j is its edge's squared length, `1 + |B^-1 a_j|^2`.
A pivot in which q enters, with the pivot row `row` and `v = alpha B^-1`, makes

    w[j] += (row[j] / pivot)^2 * w[q] - 2 * (row[j] / pivot) * (v @ a_j)
    w[leaving] = w[q] / pivot^2

D. Goldfarb and J. K. Reid, "A practicable steepest-edge simplex algorithm", Mathematical
Programming 12 (1977), 361-371.
J. J. Forrest and D. Goldfarb, "Steepest-edge simplex algorithms for linear programming",
Mathematical Programming 57 (1992), 341-374.
"""

from __future__ import annotations

import cython
from cython.cimports.pivotry.lu.stages import BTRAN_LOWER, BTRAN_UPPER, FTRAN_LOWER, FTRAN_UPPER
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.lu.work import line_work
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry_plugins.pricing_rules.devex import Devex

import pivotry

# Above this density, a loop over all positions is faster, since it vectorizes.
DENSE = cython.declare(cython.double, 0.4)
# A weight computed from its row is trusted however small, but is divided by.
MIN_EXACT_WEIGHT = cython.declare(cython.double, 1e-30)
# Beside its solves, the work of any iteration, and of each entry of its pivot row.
ITERATION_WORK = cython.declare(cython.double, 2000.0)
ROW_WORK = cython.declare(cython.double, 5.0)
# The weights must be too dear for at least this many iterations.
PATIENCE = cython.declare(cython.double, 50.0)


@cython.cclass
class SteepestEdge(Devex):
    """Weigh each infeasibility by the exact length of its edge.

    From a given basis, the dual weights start at 1, and each is put right when it is chosen. The
    primal weights would take a solve for each column there, which a short run does not repay. So
    by default the primal method then uses Devex. So does the dual method, once the solve for the
    weights has become far denser than the rest of an iteration.
    """

    name = "steepest-edge"
    interface = INTERFACE_VERSION
    primal = pivotry.Option(
        "cold",
        "When the primal method has exact weights, and not Devex's.",
        choices=("always", "cold", "never"),
    )
    min_weight = pivotry.Option(
        1e-4, "Floor for an updated dual weight, whose recurrence can cancel.", above=0.0
    )
    trusted_share = pivotry.Option(
        0.25,
        "A dual choice stands if it was made with this share of its true weight.",
        minimum=0.0,
        maximum=1.0,
    )
    max_cost = pivotry.Option(
        10.0,
        "The dual method turns to Devex if the weights cost this multiple of all else; 0 is never.",
        minimum=0.0,
    )

    floor: cython.double
    affordable: cython.double
    overspent: cython.double
    trusted: cython.double
    exact_when_cold: cython.bint
    exact_when_warm: cython.bint
    exact_primal: cython.bint

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self.floor = self.min_weight
        self.affordable = self.max_cost
        self.trusted = self.trusted_share
        self.exact_when_cold = self.primal != "never"
        self.exact_when_warm = self.primal == "always"

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_start(self, candidates: Candidates) -> cython.int:
        if candidates.dual:
            candidates.wants_tau, self.overspent = True, 0.0
            return _compute_dual_weights(candidates, self.floor) if candidates.cold else 0
        self.exact_primal = self.exact_when_cold if candidates.cold else self.exact_when_warm
        if self.exact_primal:
            return _compute_primal_weights(candidates)
        return Devex.c_start(self, candidates)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_confirm(self, candidates: Candidates, position: cython.int) -> cython.int:
        if not candidates.wants_tau:
            return 1
        assumed = candidates.weight[position]
        candidates.weight[position] = max(candidates.rho.squared_norm(), MIN_EXACT_WEIGHT)
        return not assumed < self.trusted * candidates.weight[position]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_update(self, candidates: Candidates) -> cython.int:
        if candidates.wants_tau and _is_too_dear(self, candidates):
            candidates.wants_tau = False
            self.restart(candidates)
        if candidates.wants_tau:
            _update_dual_weights(candidates, self.floor)
            return 0
        if self.exact_primal and not candidates.dual:
            return _update_primal_weights(candidates)
        return Devex.c_update(self, candidates)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_too_dear(rule: SteepestEdge, candidates: Candidates) -> cython.bint:
    """A cumulative sum test: whether the weights have cost too much for long enough."""
    if rule.affordable == 0.0:
        return False
    rows, listed = candidates.rows, candidates.row_count
    rest = ITERATION_WORK + ROW_WORK * (candidates.variable_count if listed < 0 else listed)
    rest += _solve_work(candidates.alpha, FTRAN_LOWER, FTRAN_UPPER, rows)
    rest += _solve_work(candidates.rho, BTRAN_LOWER, BTRAN_UPPER, rows)
    weights = _solve_work(candidates.tau, FTRAN_LOWER, FTRAN_UPPER, rows)
    rule.overspent = max(rule.overspent + min(weights / (rule.affordable * rest), 2.0) - 1.0, 0.0)
    return rule.overspent > PATIENCE


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _solve_work(
    vector: SparseVector, lower: cython.int, upper: cython.int, rows: cython.int
) -> cython.double:
    """The mean work of a vector's recent solves."""
    work = vector.density[lower] * (line_work() + vector.line_length[lower])
    return rows * (work + vector.density[upper] * (line_work() + vector.line_length[upper]))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _has_only_slacks(candidates: Candidates) -> cython.bint:
    first_slack = candidates.variable_count - candidates.rows
    columns: cython.int = 0
    for k in range(candidates.rows):
        columns += candidates.variable_at[k] < first_slack
    return columns == 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _compute_dual_weights(candidates: Candidates, floor: cython.double) -> cython.int:
    if not _has_only_slacks(candidates):
        for k in range(candidates.rows):
            candidates.tau.set_unit(k)
            candidates.c_solve(candidates.tau, True)
            candidates.weight[k] = max(candidates.tau.squared_norm(), floor)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _compute_primal_weights(candidates: Candidates) -> cython.int:
    only_slacks = _has_only_slacks(candidates)
    for j in range(candidates.variable_count):
        candidates.c_load(candidates.tau, j)
        if not only_slacks:
            candidates.c_solve(candidates.tau, False)
        candidates.weight[j] = 1.0 + candidates.tau.squared_norm()
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _update_dual_weights(candidates: Candidates, floor: cython.double) -> cython.void:
    weight, tau = candidates.weight, candidates.tau.value
    index, alpha = candidates.alpha.index, candidates.alpha.value
    scaled = weight[candidates.position] / (candidates.pivot * candidates.pivot)
    cross = -2.0 / candidates.pivot
    if candidates.alpha.count > DENSE * candidates.rows:
        for k in range(candidates.rows):
            new = weight[k] + alpha[k] * (alpha[k] * scaled + cross * tau[k])
            weight[k] = new if new > floor else floor
    else:
        for entry in range(candidates.alpha.count):
            k = index[entry]
            new = weight[k] + alpha[k] * (alpha[k] * scaled + cross * tau[k])
            weight[k] = new if new > floor else floor
    weight[candidates.position] = max(scaled, floor)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _update_primal_weights(candidates: Candidates) -> cython.int:
    """An edge keeps its own component and the entering variable's, which bounds its weight."""
    weight, row = candidates.weight, candidates.row_value
    entering_weight = 1.0 + candidates.alpha.squared_norm()
    candidates.tau.copy_from(candidates.alpha)
    candidates.c_solve(candidates.tau, True)
    for entry in range(candidates.row_count):
        j = candidates.row_index[entry]
        ratio = row[j] / candidates.pivot
        change = ratio * (ratio * entering_weight - 2.0 * candidates.c_dot(candidates.tau, j))
        weight[j] = max(weight[j] + change, 1.0 + ratio * ratio)
    weight[candidates.leaving] = entering_weight / (candidates.pivot * candidates.pivot)
    return 0


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [SteepestEdge]
