"""The matrix. A cell has one built-in of each of CELL_KINDS, and runs every list of policies."""

import itertools

from built_ins import KINDS, names

CELL_KINDS = tuple(kind for kind in KINDS if kind != "refactor")

# The options are tight, so that every policy asks within a model of a few hundred iterations.
SPARSITY_OR_COST = {
    "fixed-count": {"limit": 25},
    "density-growth": {"growth": 1.5},
    "input-density": {"multiple": 1.5, "min_growth": 1.5},
    "work-clock": {"ratio": 4.0, "added": False, "min_updates": 20},
}
ERROR = {
    "diagonal-ratio": {"limit": 1e3},
    "min-diagonal": {"floor": 0.05},
    "primal-residual": {"limit": 1e-12, "interval": 2},
    "dual-residual": {"limit": 1e-12, "interval": 2},
    "inverse-residual": {"limit": 1e-15, "interval": 2},
}
POLICIES = SPARSITY_OR_COST | ERROR
POLICY_LISTS = [
    (first, *second) for first in SPARSITY_OR_COST for second in [(), *[(name,) for name in ERROR]]
]


def factor(name):
    """A hyphen separates tox's factors, so a strategy's factor has `_` in its place."""
    return name.replace("-", "_")


def cells(environment="matrix"):
    """The cells that a name such as matrix-lower_bound-reid chooses, by their own names.

    A kind that the name leaves out takes every value.
    """
    chosen = set(environment.split("-")) - {"matrix"}
    axes = [names(kind) for kind in CELL_KINDS]
    if unknown := chosen - set(map(factor, itertools.chain(*axes))):
        raise ValueError(f"no strategy of the matrix is called {' or '.join(sorted(unknown))}")
    axes = [[name for name in axis if factor(name) in chosen] or axis for axis in axes]
    return {
        "-".join(map(factor, cell)): dict(zip(CELL_KINDS, cell, strict=True))
        for cell in itertools.product(*axes)
    }


def defaults(kinds=CELL_KINDS):
    """The name of the slice that has the default of each of these kinds, or its first default."""
    return "-".join(factor(KINDS[kind].each(KINDS[kind].default)[0]) for kind in kinds)
