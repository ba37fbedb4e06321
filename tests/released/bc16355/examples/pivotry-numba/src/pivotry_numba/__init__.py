"""Three strategies whose loops Numba compiles.

Every installed plugin is imported at a process's first solve, and Numba is slow to import. So the
loops are in `kernels`, which a strategy imports only once it is chosen.
"""

import pivotry
from pivotry_numba.edges import SteepestEdge
from pivotry_numba.eta_file import EtaFile
from pivotry_numba.rook import Rook


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[pivotry.PivotSearch]]:
    return [Rook]


@pivotry.hookimpl
def pivotry_basis_updaters() -> list[type[pivotry.BasisUpdater]]:
    return [EtaFile]


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [SteepestEdge]
