# cython: embedsignature=True, embedsignature.format=clinic
"""The decision to factorize the basis again."""

from __future__ import annotations

from typing import Any, ClassVar

import cython
from cython.cimports.pivotry.strategy.base import Strategy

_COUNTS = (
    "rows",
    "columns",
    "input_nonzeros",
    "factorizations",
    "updates",
    "basis_nonzeros",
    "fresh_nonzeros",
    "nonzeros",
    "factor_work",
    "solve_work",
)
_MEASURES = (
    "min_diagonal",
    "max_diagonal",
    "primal_residual",
    "dual_residual",
    "inverse_residual",
)


class FactorStats:
    """FactorStats(**values)\n--\n
    What a policy may know of the factors. Attributes are free; methods are computed on demand.

    rows, columns, input_nonzeros: the matrix that the bases are drawn from, without its slacks.
    factorizations: how many so far.
    updates: how many since the last one.
    basis_nonzeros, fresh_nonzeros: the size of B, and of L and U, at the last factorization.
    nonzeros: the size of the factors now, with their update operations.
    factor_work, solve_work: the counted work of that factorization, and of all solves since.

    The engine passes one live object. To test a policy, make one with any of the attributes and
    the methods' results as keywords.
    """

    def __init__(self, **values: Any) -> None:
        if unknown := set(values).difference(_COUNTS, _MEASURES):
            raise TypeError(f"unknown statistics: {', '.join(sorted(unknown))}")
        self.rows: int = values.get("rows", 0)
        self.columns: int = values.get("columns", 0)
        self.input_nonzeros: int = values.get("input_nonzeros", 0)
        self.factorizations: int = values.get("factorizations", 0)
        self.updates: int = values.get("updates", 0)
        self.basis_nonzeros: int = values.get("basis_nonzeros", 0)
        self.fresh_nonzeros: int = values.get("fresh_nonzeros", 0)
        self.nonzeros: int = values.get("nonzeros", 0)
        self.factor_work: float = values.get("factor_work", 0.0)
        self.solve_work: float = values.get("solve_work", 0.0)
        self.measures = {"min_diagonal": 1.0, "max_diagonal": 1.0, **values}

    def min_diagonal(self) -> float:
        """The smallest magnitude on the diagonal of U."""
        return self.c_min_diagonal()

    def max_diagonal(self) -> float:
        """The largest magnitude on the diagonal of U."""
        return self.c_max_diagonal()

    def primal_residual(self) -> float:
        """`max |b - B x|` for the current x, in the scaled model. Costs a pass over the matrix."""
        return self.c_primal_residual()

    def dual_residual(self) -> float:
        """`max |y B - c|` for the y that the factors give now. Costs a solve and a pass over B."""
        return self.c_dual_residual()

    def inverse_residual(self, samples: cython.int = 1) -> float:
        """The largest error at some places on the diagonal of inv(B) B. Each costs a solve."""
        return self.c_inverse_residual(samples)

    def c_min_diagonal(self) -> cython.double:
        return self.given("min_diagonal")

    def c_max_diagonal(self) -> cython.double:
        return self.given("max_diagonal")

    def c_primal_residual(self) -> cython.double:
        return self.given("primal_residual")

    def c_dual_residual(self) -> cython.double:
        return self.given("dual_residual")

    def c_inverse_residual(self, samples: cython.int) -> cython.double:
        return self.given("inverse_residual")

    def given(self, measure: cython.p_const_char) -> cython.double:
        with cython.gil:
            value: cython.double = self.measures.get(measure.decode(), 0.0)
        return value

    def __repr__(self) -> str:
        return f"<FactorStats: {self.updates} updates, {self.nonzeros} nonzeros>"


class RefactorPolicy(Strategy):
    """Decides when to factorize again. Of several policies, any one may ask.

    Override `due` in Python, or `c_due` in a compiled class, and likewise `start` if needed.
    Whatever the policy says, the engine also factorizes when the solves lose accuracy.
    """

    kind: ClassVar[str] = "refactor"

    def start(self, stats: FactorStats) -> None:
        """Look at fresh factors. Called after each factorization."""
        self.c_start(stats)

    def due(self, stats: FactorStats) -> bool:
        """Whether to factorize now. Called after each update."""
        return bool(self.c_due(stats))

    def c_start(self, stats: FactorStats) -> cython.int:
        return 0

    def c_due(self, stats: FactorStats) -> cython.int:
        with cython.gil:
            raise NotImplementedError("a refactor policy must define due(self, stats)")
