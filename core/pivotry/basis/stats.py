"""Statistics and residuals of a live factorization."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.libc.string import memset
from cython.cimports.pivotry.basis.factored import FactoredBasis
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.memory import Arena
from cython.cimports.pivotry.strategy.policy import FactorStats

# The probe drops far less than other vectors, so that its residual shows the factors' error alone.
PROBE_TINY = cython.declare(cython.double, 1e-30)
# A prime, so that successive samples spread over all positions.
STRIDE = cython.declare(cython.longlong, 7919)


class LiveStats(FactorStats):
    """With no linear program at hand, the residuals are those of a fixed test vector.

    Measuring uses a vector of its own and is not counted as work, so it changes no pivot.
    """

    def __init__(
        self, lu: FactoredBasis, columns: cython.int, input_nonzeros: cython.longlong
    ) -> None:
        self.arena = Arena()
        self.lu = lu
        self.rows = lu.size
        self.columns = columns
        self.input_nonzeros = input_nonzeros
        self.probe = SparseVector(self.rows)
        self.probe.tiny = PROBE_TINY
        self.target = self.arena.doubles(self.rows)
        self.sums = self.arena.doubles(self.rows)
        self.scale = 1.0
        self.sample = 0
        self.leaving = -1

    def refresh(self) -> cython.void:
        self.factorizations = self.lu.factorizations
        self.updates = self.lu.updates
        self.basis_nonzeros = self.lu.ordering.nonzeros
        self.fresh_nonzeros = self.lu.fresh_nonzeros
        self.nonzeros = self.lu.updater.nonzeros
        self.factor_work = self.lu.builder.work
        self.solve_work = self.lu.solve_work()

    def require_valid(self) -> cython.int:
        """Call before writing to the vectors, which the solve of a running updater may be using."""
        updater = cython.cast(cython.p_void, self.lu.updater)
        if not self.lu.valid or self.lu.monitor.running == updater:
            with cython.gil:
                raise RuntimeError("there are no factors to measure at the moment")
        return 0

    def c_min_diagonal(self) -> cython.double:
        self.require_valid()
        self.lu.diagonal_range()
        return self.lu.updater.smallest

    def c_max_diagonal(self) -> cython.double:
        self.require_valid()
        self.lu.diagonal_range()
        return self.lu.updater.largest

    def c_primal_residual(self) -> cython.double:
        self.require_valid()
        self.set_test_vector()
        return self.ftran_residual(True)

    def c_dual_residual(self) -> cython.double:
        self.require_valid()
        self.set_test_vector()
        return self.btran_residual(True)

    def c_inverse_residual(self, samples: cython.int) -> cython.double:
        self.require_valid()
        worst = 0.0
        for _ in range(min(samples, self.rows)):
            self.sample = (self.sample + STRIDE) % self.rows
            self.lu.load_column(self.probe, self.lu.basic[self.sample])
            self.lu.solve_aside(self.probe, False)
            worst = _worse(worst, 1.0 - self.probe.value[self.sample])
        return worst

    def set_test_vector(self) -> cython.void:
        """Entries near 1 that vary and are inexact in binary, so that errors do not hide."""
        for k in range(self.rows):
            self.target[k] = 1.0 + (k % 11) / 7.0

    def ftran_residual(self, updated: cython.bint) -> cython.double:
        """max |B x - target|, by the updater or by the plain factors. Sets `scale` to its terms."""
        self.require_valid()
        for k in range(self.rows):
            self.probe.value[k] = self.target[k]
        self.probe.reindex()
        if self.leaving >= 0:
            self.lu.ftran(self.probe, True)
        elif updated:
            self.lu.solve_aside(self.probe, False)
        else:
            self.lu.factors.ftran_lower(self.probe)
            self.lu.factors.ftran_upper(self.probe)
        start, end = self.lu.matrix.start, self.lu.matrix.end
        index, value = self.lu.matrix.index, self.lu.matrix.value
        memset(self.sums, 0, self.rows * cython.sizeof(cython.double))
        self.scale = 1.0
        for k in range(self.rows):
            variable = self.lu.basic[k]
            for entry in range(start[variable], end[variable]):
                term = value[entry] * self.probe.value[k]
                self.sums[self.lu.rank[index[entry]]] += term
                self.scale = max(self.scale, fabs(term))
        worst = 0.0
        for k in range(self.rows):
            worst = _worse(worst, self.sums[k] - self.target[k])
        return worst

    def btran_residual(self, updated: cython.bint) -> cython.double:
        """max |y B - target|, likewise."""
        self.require_valid()
        for k in range(self.rows):
            self.probe.value[k] = self.target[k]
        self.probe.reindex()
        if self.leaving >= 0:
            self.lu.btran(self.probe, self.leaving)
        elif updated:
            self.lu.solve_aside(self.probe, True)
        else:
            self.lu.factors.btran_upper(self.probe)
            self.lu.factors.btran_lower(self.probe)
        start, end = self.lu.matrix.start, self.lu.matrix.end
        index, value = self.lu.matrix.index, self.lu.matrix.value
        y, rank = self.probe.value, self.lu.rank
        scale = 1.0
        worst = 0.0
        for k in range(self.rows):
            variable = self.lu.basic[k]
            total = -self.target[k]
            for entry in range(start[variable], end[variable]):
                term = value[entry] * y[rank[index[entry]]]
                total += term
                scale = max(scale, fabs(term))
            worst = _worse(worst, total)
        self.scale = scale
        return worst

    def backward_error(self, updated: cython.bint) -> cython.double:
        """Near rounding level for stable solves, however ill-conditioned the basis is."""
        self.set_test_vector()
        forward = self.ftran_residual(updated)
        forward /= self.scale
        backward = self.btran_residual(updated)
        return _worse(_worse(0.0, forward), backward / self.scale)

    def pivoting_error(self) -> cython.double:
        """As `backward_error`, for the two solves that come before an update. Call between such."""
        if self.rows == 0:
            return 0.0
        work, updater_work = self.lu.factors.work, self.lu.updater.work
        self.leaving = (STRIDE * self.lu.total_updates) % self.rows
        try:
            self.set_test_vector()
            forward = self.ftran_residual(True)
            forward /= self.scale
            memset(self.target, 0, self.rows * cython.sizeof(cython.double))
            self.target[self.leaving] = 1.0
            backward = self.btran_residual(True)
        finally:
            self.leaving = -1
        self.lu.factors.work, self.lu.updater.work = work, updater_work
        return _worse(_worse(0.0, forward), backward / self.scale)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _worse(worst: cython.double, error: cython.double) -> cython.double:
    return max(worst, fabs(error)) if isfinite(error) else INFINITY
