"""Compiled strategies of every kind, each with the fault that its options select."""

import cython
from cython.cimports.pivotry.lu.active import ActiveMatrix
from cython.cimports.pivotry.lu.vector import SparseVector
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.breakpoints import Breakpoints
from cython.cimports.pivotry.strategy.candidates import Candidates
from cython.cimports.pivotry.strategy.pivot_search import PivotSearch
from cython.cimports.pivotry.strategy.policy import FactorStats, RefactorPolicy
from cython.cimports.pivotry.strategy.pricing import Pricing
from cython.cimports.pivotry.strategy.ratio_test import RatioTest
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.scaler import Scaler
from cython.cimports.pivotry.strategy.start import Start
from cython.cimports.pivotry_plugins.updaters.forrest_tomlin import ForrestTomlin

import pivotry


@cython.cclass
class BadScaler(Scaler):
    name = "bad"
    interface = INTERFACE_VERSION
    factor = pivotry.Option("0")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_factors(
        self,
        rows: cython.int,
        columns: cython.int,
        start: cython.p_int,
        index: cython.p_int,
        value: cython.p_double,
        row_factors: cython.p_double,
        column_factors: cython.p_double,
    ) -> cython.int:
        with cython.gil:
            row_factors[0] = float(self.factor)
        return 0


@cython.cclass
class BadSearch(PivotSearch):
    name = "bad"
    interface = INTERFACE_VERSION
    fault = pivotry.Option("outside", choices=("outside", "small", "none", "raises"))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_choose(self, active: ActiveMatrix) -> cython.int:
        with cython.gil:
            self.row = self.column = active.size
            if self.fault == "raises":
                raise SystemExit
            if self.fault == "small":
                for j in range(active.size):
                    rows, values = active.column(j)
                    if len(rows):
                        self.row, self.column = rows[abs(values).argmin()], j
            return self.fault != "none"


@cython.cclass
class BadUpdater(ForrestTomlin):
    """Multiplies its solutions from some update on."""

    name = "bad"
    interface = INTERFACE_VERSION
    ftran_factor = pivotry.Option("1")
    btran_factor = pivotry.Option("1")
    after = pivotry.Option(0)
    on_update = pivotry.Option("works", choices=("works", "idles", "gives up", "raises"))

    @cython.cfunc
    def spoil(self, vector: SparseVector, factor: str) -> cython.int:
        if self.factors.order >= self.factors.size + self.after:
            for k in range(vector.count):
                vector.value[vector.index[k]] = vector.value[vector.index[k]] * float(factor)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_ftran(self, vector: SparseVector, entering: cython.bint) -> cython.int:
        ForrestTomlin.c_ftran(self, vector, entering)
        with cython.gil:
            return self.spoil(vector, self.ftran_factor)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_btran(self, vector: SparseVector, leaving: cython.int) -> cython.int:
        ForrestTomlin.c_btran(self, vector, leaving)
        with cython.gil:
            return self.spoil(vector, self.btran_factor)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_update(self, position: cython.int, column: SparseVector) -> cython.int:
        with cython.gil:
            if self.on_update == "raises":
                raise SystemExit
            if self.on_update != "works":
                return self.on_update == "idles"
        return ForrestTomlin.c_update(self, position, column)


@cython.cclass
class BadPolicy(RefactorPolicy):
    name = "bad"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_due(self, stats: FactorStats) -> cython.int:
        with cython.gil:
            raise SystemExit


@cython.cclass
class BadPricing(Pricing):
    name = "bad"
    interface = INTERFACE_VERSION
    choice = pivotry.Option("-1")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, candidates: Candidates) -> cython.int:
        with cython.gil:
            return int(self.choice)


@cython.cclass
class BadRatioTest(RatioTest):
    name = "bad"
    interface = INTERFACE_VERSION
    choice = pivotry.Option("-1")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def c_choose(self, breakpoints: Breakpoints) -> cython.int:
        with cython.gil:
            return int(self.choice)


@cython.cclass
class BadStart(Start):
    name = "bad"
    interface = INTERFACE_VERSION
    fault = pivotry.Option("gives up")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_find(self, model: ScaledModel) -> cython.int:
        with cython.gil:
            if self.fault == "raises":
                raise SystemExit
            model.basic[0] = -1 if self.fault == "outside" else model.basic[1]
            return self.fault != "gives up"


@cython.cclass
class Newer(RefactorPolicy):
    name = "newer"
    interface = INTERFACE_VERSION + 1


@pivotry.hookimpl
def pivotry_scalers():
    return [BadScaler]


@pivotry.hookimpl
def pivotry_pivot_searches():
    return [BadSearch]


@pivotry.hookimpl
def pivotry_basis_updaters():
    return [BadUpdater]


@pivotry.hookimpl
def pivotry_refactor_policies():
    return [BadPolicy, Newer]


@pivotry.hookimpl
def pivotry_pricing_rules():
    return [BadPricing]


@pivotry.hookimpl
def pivotry_ratio_tests():
    return [BadRatioTest]


@pivotry.hookimpl
def pivotry_starts():
    return [BadStart]
