"""Matrices and models for the tests and the benchmark of the interior point start."""

import math

import numpy as np
from scipy import sparse

import pivotry
from pivotry_plugins.starts.interior_point.sparse import Sparse


def no_poll():
    pass


def as_sparse(matrix):
    matrix = sparse.csc_array(matrix)
    return Sparse(matrix.shape[0], matrix.indptr, matrix.indices, matrix.data)


def grid_incidence(*sides):
    """A row for each node of a grid, and a column for each edge. The rows sum to zero."""
    nodes = np.arange(math.prod(sides)).reshape(sides)
    tails = np.concatenate([np.delete(nodes, -1, axis).ravel() for axis in range(len(sides))])
    heads = np.concatenate([np.delete(nodes, 0, axis).ravel() for axis in range(len(sides))])
    edges = np.arange(len(tails))
    places = np.append(tails, heads), np.append(edges, edges)
    return sparse.csc_array((np.repeat([1.0, -1.0], len(edges)), places))


def expansion_model(hours, side=4, seed=0):
    """Plants and lines on a grid of towns, with storage from each hour to the next.

    The size of each town's plant is chosen once and bounds its output in every hour, so that it is
    a dense column. The factor grows in proportion to the hours.
    """
    rng, towns = np.random.default_rng(seed), side * side
    flows = grid_incidence(hours, side, side)
    (nodes, edges), each = flows.shape, sparse.eye(hours * towns)
    weather = rng.uniform(0.2, 1.0, (nodes, 1))
    sizes = sparse.csr_array(sparse.vstack([sparse.eye(towns)] * hours)).multiply(-weather)
    demand = rng.uniform(1.0, 3.0, nodes)
    return pivotry.Model(
        costs=np.concatenate(
            [rng.uniform(0, 0.1, edges), rng.uniform(1, 2, nodes), hours * rng.uniform(1, 2, towns)]
        ),
        matrix=sparse.bmat([[flows, each, None], [None, each, sizes]], format="csc"),
        row_lower=np.append(demand, np.full(nodes, -np.inf)),
        row_upper=np.append(demand, np.zeros(nodes)),
        column_lower=np.append(-rng.uniform(0, 1, edges), np.zeros(nodes + towns)),
        column_upper=np.append(rng.uniform(0, 1, edges), np.full(nodes + towns, np.inf)),
    )
