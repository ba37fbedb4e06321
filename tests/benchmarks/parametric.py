"""Time a Pyomo model that is solved 100 times with a changing parameter, beside Pyomo's HiGHS.

python tests/benchmarks/parametric.py

The times are CPU seconds, the best of three, and include the first solve. The two solvers must
agree on every objective, or the benchmark stops.
"""

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

import pivotry.interop.pyomo  # noqa: F401
from interop import compare

SOLVES = 100
SIZES = ((3, 4), (10, 20), (20, 40))
PARAMETERS = ("demand", "price", "ceiling", "rate")


def plan(products, periods):
    """Production with stock and shared machines. Only the four scalar parameters are mutable: they
    are in the right-hand sides, the costs, the bounds and the matrix.
    """
    rng = np.random.default_rng(products)
    machines = range(1 + products // 3)
    orders, cost = rng.uniform(5, 15, (2, products, periods)).tolist()
    hours = rng.uniform(0.5, 1.5, (len(machines), products)).tolist()
    m = pyo.ConcreteModel()
    for name in PARAMETERS:
        m.add_component(name, pyo.Param(initialize=1.0, mutable=True))
    m.cells = pyo.Set(initialize=[(p, t) for p in range(products) for t in range(periods)])
    m.make = pyo.Var(m.cells, domain=pyo.NonNegativeReals)
    m.buy = pyo.Var(m.cells, domain=pyo.NonNegativeReals)
    m.stock = pyo.Var(m.cells, bounds=(0, 8 * m.ceiling))

    @m.Constraint(m.cells)
    def balance(m, p, t):
        supply = m.make[p, t] + m.buy[p, t] + (m.stock[p, t - 1] if t else 0)
        return supply - m.stock[p, t] == orders[p][t] * m.demand

    @m.Constraint(machines, range(periods))
    def capacity(m, k, t):
        used = sum(hours[k][p] * m.make[p, t] for p in range(1, products) if (p + k) % 3)
        return hours[k][0] * m.rate * m.make[0, t] + used <= 7 * products

    own = sum(cost[p][t] * m.make[p, t] + 0.5 * m.stock[p, t] for p, t in m.cells)
    m.total = pyo.Objective(expr=own + 14 * m.price * sum(m.buy.values()))
    return m


def through(name):
    def prepare(size, parameter):
        model, solver = plan(*size), SolverFactory(name)

        def step(value):
            model.component(parameter).set_value(value)
            return solver.solve(model).incumbent_objective

        values = np.random.default_rng(0).uniform(0.8, 1.2, SOLVES).tolist()
        return lambda: [step(value) for value in values]

    return prepare


def main():
    print(f"{f'{SOLVES} solves':32}{'pivotry':>10}{'highs':>10}{'ratio':>7}")
    for size in SIZES:
        for parameter in PARAMETERS:
            label = f"{3 * size[0] * size[1]} variables, {parameter}"
            compare(label, through("pivotry"), through("highs"), size, parameter)


if __name__ == "__main__":
    main()
