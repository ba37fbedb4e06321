"""The axes of the tox matrix. tox.ini declares the first three, and each cell runs the fourth."""

# In the order of the factors in the name of a cell.
CELL_KINDS = ("scaler", "pivot_search", "updater")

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


def strategies_of(cell):
    """From a name such as matrix-geometric_max-lower_bound-reid."""
    names = [name.replace("_", "-") for name in cell.removeprefix("matrix-").split("-")]
    return dict(zip(CELL_KINDS, names, strict=True))
