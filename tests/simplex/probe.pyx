# cython: language_level=3, binding=False, auto_pickle=False
"""Python's way to the compiled parts of the simplex methods. It judges nothing itself."""

import numpy as np

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

from pivotry.basis.reasons cimport NEW_BASIS
from pivotry.memory cimport copy_doubles, copy_ints, doubles_of, ints_of, view_doubles
from pivotry.simplex cimport dual_feasibility
from pivotry.simplex.engine cimport Engine
from pivotry.simplex.primal cimport PrimalSimplex
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.simplex.shortlist cimport Shortlist
from pivotry.simplex.state cimport State
from pivotry.simplex.step cimport Step

from pivotry.simplex import tolerances


def swap_tolerance(name, value):
    """Set one of `tolerances.pxd` for the whole process, and return what it was."""
    capsule = tolerances.__pyx_capi__[name]
    cdef const char* kind = PyCapsule_GetName(capsule)
    cdef void* address = PyCapsule_GetPointer(capsule, kind)
    if kind == b"double":
        old, (<double*>address)[0] = (<double*>address)[0], value
    elif kind == b"int":
        old, (<int*>address)[0] = (<int*>address)[0], value
    else:
        old, (<long long*>address)[0] = (<long long*>address)[0], value
    return old


def keep_units(ScaledProblem scaled, problem):
    """Undo the choice of units, so that the engine works on the problem's own numbers."""
    for j in range(scaled.variables):
        scaled.unit[j] = 1.0
    scaled.cost_unit = 1.0
    scaled.load_vectors(problem)


def stop(Engine engine, rule, gap, rate, span, slope, tolerance):
    """The breakpoint at which the engine stops with this ratio test, and those that it passes."""
    cdef Step points = Step(engine.pivoting, rule, len(gap))
    for k in range(len(gap)):
        points.item[k], points.gap[k], points.rate[k] = k, gap[k], rate[k]
    points.count, points.span = len(gap), doubles_of(span)
    choice = points.item[points.stop(slope, tolerance)]
    return choice, copy_ints(points.crossed, points.crossed_count)


cdef class OpenShortlist:
    cdef Shortlist shortlist
    cdef readonly object merit

    def __init__(self, size):
        self.shortlist = Shortlist(size)
        self.merit = view_doubles(self.shortlist, self.shortlist.merit, size, True)

    def admit(self, items):
        items = np.array(items, np.int32)
        self.shortlist.admit(ints_of(items), len(items))

    def forget(self):
        self.shortlist.forget()

    def best(self):
        return self.shortlist.best()

    def __len__(self):
        return self.shortlist.count


cdef object flags(signed char* data, int count):
    return np.array([data[k] for k in range(count)])


cdef class OpenEngine:
    """The arrays of floats are live, and a test may write to them."""

    cdef readonly Engine engine
    cdef State state
    cdef readonly object cost, lower, upper, value, reduced, x, x_lower, x_upper
    cdef readonly object dual_weight, primal_weight

    def __init__(self, Engine engine, tolerance):
        cdef State state = engine.state
        self.engine, self.state = engine, state
        state.set_tolerances(tolerance, tolerance)
        state.use_true_costs()
        state.use_true_bounds()
        engine.methods.primal = PrimalSimplex(engine.pivoting, engine.methods.pricing, engine.methods.ratio_test)
        self.cost = view_doubles(engine, state.cost, state.variables, True)
        self.lower = view_doubles(engine, state.lower, state.variables, True)
        self.upper = view_doubles(engine, state.upper, state.variables, True)
        self.value = view_doubles(engine, state.value, state.variables, True)
        self.reduced = view_doubles(engine, state.reduced, state.variables, True)
        self.x = view_doubles(engine, state.x, state.rows, True)
        self.x_lower = view_doubles(engine, state.x_lower, state.rows, True)
        self.x_upper = view_doubles(engine, state.x_upper, state.rows, True)
        self.dual_weight = view_doubles(engine, engine.methods.dual.pricing.weight, state.rows, True)
        self.primal_weight = view_doubles(
            engine, engine.methods.primal.pricing.weight, state.variables, True
        )

    @property
    def status(self):
        return flags(self.state.status, self.state.variables)

    @property
    def move(self):
        return flags(self.state.move, self.state.variables)

    @property
    def reference(self):
        return flags(self.engine.methods.primal.pricing.reference, self.state.variables) != 0

    @property
    def updates(self):
        return self.engine.lu.updates

    @property
    def threshold(self):
        return self.engine.lu.threshold

    def use_true_bounds(self):
        self.state.use_true_bounds()

    def implied_bounds(self):
        """Lower and upper, by variable, or None."""
        implied, size = self.engine.methods.dual.implied, self.state.variables
        if implied.find():
            return copy_doubles(implied.lower, size), copy_doubles(implied.upper, size)

    def compute(self):
        """Factorize, and compute the basic solution."""
        self.engine.methods.dual.factorize(NEW_BASIS)
        self.state.compute_primal()
        self.state.compute_duals(False)

    def reprice(self):
        """Have both methods see what a test has written."""
        self.engine.methods.dual.pricing.price_all()
        self.engine.methods.primal.pricing.price_all()

    def pivot_row(self, int position):
        """The row, the variables that it lists or None if dense, and its entries by column."""
        pivoting = self.engine.pivoting
        row, rho = pivoting.row, pivoting.rho
        row.arrange()
        rho.set_unit(position)
        self.engine.lu.btran(rho, position)
        row.compute(rho)
        by_column = np.array([row.entry(rho, j) for j in range(self.state.variables)])
        listed = None if row.dense else copy_ints(row.index, row.count)
        return copy_doubles(row.value, self.state.variables), listed, by_column

    def list_row(self):
        row = self.engine.pivoting.row
        row.list_nonzeros()
        return copy_ints(row.index, row.count)

    def subtract_row(self, step):
        self.engine.pivoting.row.subtract_from_reduced(step)

    def dual_ratio(self, excess, min_pivot, bint filtered):
        """For the last pivot row: the entering variable, the pivot, and the variables passed."""
        ratio = self.engine.methods.dual.ratio
        ratio.unfiltered = not filtered
        entering = ratio.choose(excess, min_pivot)
        passed = copy_ints(ratio.crossed, ratio.crossed_count)
        return entering, ratio.pivot, passed

    def flip(self):
        dual = self.engine.methods.dual
        if dual.ratio.flip():
            dual.pricing.move(dual.ratio.flips, 1.0)

    def primal_ratio(self, entering, direction, slope, min_pivot, phase_one):
        """The leaving position, the step, and the leaving variable's status."""
        ratio, column = self.engine.methods.primal.ratio, self.engine.pivoting.column
        self.engine.lu.load_column(column, entering)
        self.engine.lu.ftran(column, False)
        position = ratio.choose(direction, slope, min_pivot, phase_one)
        return position, ratio.length, ratio.status

    def min_pivots(self):
        return {"dual": self.engine.methods.dual.min_pivot(), "primal": self.engine.methods.primal.min_pivot()}

    def distrust(self, from_column, from_row):
        return bool(self.engine.pivoting.distrust(from_column, from_row))

    def perturb_costs(self, size):
        dual_feasibility.perturb_costs(self.state, size)

    def make_dual_feasible(self, min_flip):
        return dual_feasibility.make_dual_feasible(self.state, min_flip)

    def unboxed_infeasibility(self):
        return dual_feasibility.unboxed_infeasibility(self.state)

    def perturb_bounds(self):
        self.engine.methods.primal.perturb_bounds()
