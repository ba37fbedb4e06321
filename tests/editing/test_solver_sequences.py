"""After random changes, a Solver agrees with a fresh solve of a model that is kept apart."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from public_models import public


class Mirror:
    """Applies each change to a solver and to dense arrays."""

    def __init__(self, model, rng, **config):
        self.solver = pivotry.Solver(model, **config)
        self.rng = rng
        self.maximize, self.constant = model.maximize, model.constant
        self.matrix = model.matrix.toarray()
        self.rows = np.array([model.row_lower, model.row_upper])
        self.columns = np.array([model.column_lower, model.column_upper, model.costs])
        self.names = [list(model.row_names), list(model.column_names)]

    def model(self):
        lower, upper, costs = self.columns
        sense = {"maximize": self.maximize, "constant": self.constant}
        return pivotry.Model(costs, self.matrix, *self.rows, lower, upper, **sense)

    def pick(self, axis):
        size = self.matrix.shape[axis]
        chosen = self.rng.permutation(size)[: self.rng.integers(1, 4)]
        return chosen, [self.names[axis][k] for k in chosen] if self.rng.random() < 0.5 else chosen

    def entries(self, *shape):
        values = self.rng.integers(-4, 5, shape) * (self.rng.random(shape) < 5 / (max(shape) + 4))
        if 1 in shape and self.rng.random() < 0.5:
            return values, values.ravel() if max(shape) > 3 else values
        return values, scipy.sparse.csr_array(1.0 * values) if self.rng.random() < 0.5 else values

    def change(self):
        rng, solver = self.rng, self.solver
        kind, count = rng.integers(7), rng.integers(1, 4)
        if kind == 0:
            chosen, keys = self.pick(1)
            self.columns[2, chosen] = rng.integers(-5, 6, len(chosen))
            solver.set_costs(keys, self.columns[2, chosen])
        elif kind == 1:
            chosen, keys = self.pick(1)
            self.columns[:2, chosen] = bounds(rng, len(chosen))
            solver.set_column_bounds(keys, *self.columns[:2, chosen])
        elif kind == 2:
            chosen, keys = self.pick(0)
            self.rows[:, chosen] = bounds(rng, len(chosen))
            solver.set_row_bounds(keys, *self.rows[:, chosen])
        elif kind == 3:
            (dense, given), sides = self.entries(count, self.matrix.shape[1]), bounds(rng, count)
            self.matrix, self.rows = np.vstack([self.matrix, dense]), np.hstack([self.rows, sides])
            new = solver.add_rows(given, *sides)
            self.names[0] += [solver.model.row_names[i] for i in new]
        elif kind == 4:
            (dense, given), sides = self.entries(self.matrix.shape[0], count), bounds(rng, count)
            costs = rng.integers(-5, 6, count)
            self.matrix = np.hstack([self.matrix, dense])
            self.columns = np.hstack([self.columns, [*sides, costs]])
            new = solver.add_columns(costs, given, *sides)
            self.names[1] += [solver.model.column_names[j] for j in new]
        else:
            self.delete(kind - 5)

    def delete(self, axis):
        chosen, keys = self.pick(axis)
        self.matrix = np.delete(self.matrix, chosen, axis)
        self.names[axis] = np.delete(self.names[axis], chosen).tolist()
        if axis:
            self.columns = np.delete(self.columns, chosen, 1)
            self.solver.delete_columns(keys)
        else:
            self.rows = np.delete(self.rows, chosen, 1)
            self.solver.delete_rows(keys)

    def follow(self, steps):
        for _ in range(steps):
            result, model = self.solver.solve(), self.model()
            fresh = pivotry.solve(model)
            assert result.status == fresh.status
            if fresh.status == "optimal":
                assert result.objective == pytest.approx(fresh.objective, rel=1e-8, abs=1e-8)
            assert pivotry.check(model, result)
            assert result.model.columns == model.columns
            assert [list(result.model.row_names), list(result.model.column_names)] == self.names
            for _ in range(self.rng.choice([1, 1, 2, 4])):
                self.change()


def bounds(rng, count):
    lower = rng.choice([-np.inf, -9, -3, 0, 1], count, p=[0.1, 0.3, 0.3, 0.27, 0.03])
    upper = rng.choice([np.inf, 9, 3, 1, 0], count, p=[0.1, 0.3, 0.3, 0.2, 0.1])
    return np.array([lower, upper])


@pytest.mark.parametrize("method", ["auto", "dual", "primal"])
@pytest.mark.parametrize("seed", range(15))
def test_random_models(seed, method):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(0, 25, 2)
    matrix = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < 0.4)
    sides = (*bounds(rng, rows), *bounds(rng, columns))
    model = pivotry.Model(rng.normal(size=columns), matrix, *sides, maximize=bool(seed % 2))
    Mirror(model, rng, method=method, presolve=bool(seed % 3)).follow(40)


@pytest.mark.parametrize("case", public("netlib", names={"afiro", "adlittle", "boeing2", "sc205"}))
def test_public_models(case):
    for seed in range(4):
        Mirror(pivotry.read(case.path), np.random.default_rng(seed)).follow(15)
