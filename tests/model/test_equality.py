"""Whatever compares equal hashes equal, so that it works as a key."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import pivotry


def model(**changes):
    return pivotry.Model(**{"costs": [0, 1], "matrix": [[1, 2]], "row_upper": 4} | changes)


@pytest.mark.parametrize(
    ("one", "same", "other"),
    [
        (model(), model(), model(costs=[1, 1])),
        (model(), model(costs=[-0.0, 1], column_lower=-0.0, constant=-0.0), model(row_upper=5)),
        (model(), model(row_names=["r0"], warnings=["doubt"]), model(row_names=["cap"])),
        (model(), model(matrix=sparse.csr_array([[1.0, 2]])), model(matrix=[[1, 3]])),
        (model().columns, model().columns, model(matrix=[[1, 0]]).columns),
        (
            pivotry.Basis([0, 1], [2]),
            pivotry.Basis(np.array([0, 1], np.uint64), [pivotry.BasisStatus.AT_UPPER]),
            pivotry.Basis([0], [1, 2]),
        ),
        (
            pivotry.Config(scaler="geometric-max"),
            pivotry.Config(scaler={"name": "Geometric_Max", "passes": 1}),
            pivotry.Config(scaler={"name": "geometric-max", "passes": 2}),
        ),
    ],
)
def test_equal_things_are_one_key(one, same, other):
    assert one == same != other
    assert len({one, same, pickle.loads(pickle.dumps(one)), other}) == 2


def test_what_a_solver_makes_is_the_same_key_as_what_is_given():
    solver = pivotry.Solver(model(costs=[5, 5]))
    hash(solver.model)
    solver.set_costs([0, 1], [0, 1])
    solver.delete_rows(solver.add_rows([1, 1], upper=3))
    basis = solver.solve().basis
    assert solver.model in {model()}
    assert basis in {pivotry.Basis(basis.columns.tolist(), basis.rows.tolist())}
