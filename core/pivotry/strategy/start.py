# cython: embedsignature=True, embedsignature.format=clinic
"""Where the simplex method begins."""

from __future__ import annotations

from typing import ClassVar

import cython
import numpy as np
from cython.cimports.pivotry.memory import copy_ints
from cython.cimports.pivotry.strategy.base import Strategy
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel

from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.point import Point


class Start(Strategy):
    """Finds a basis or a point for a solve that was given no basis.

    The engine repairs a basis, and crosses over from a point. Of several starts the first begins,
    and a later one takes over once the simplex method has spent the work that its `forecast` names.
    Work that plainly lies ahead counts as spent.

    Override `find` in Python, or `c_find` in a compiled class.
    """

    kind: ClassVar[str] = "start"

    def find(self, model: ScaledModel) -> Basis | Point | None:
        """A basis or a point of this model, or None to give up."""
        for i in range(model.rows):
            model.basic[i] = model.columns + i
        if not self.c_find(model):
            return None
        nearer = np.abs(model.column_lower) <= np.abs(model.column_upper)
        columns = np.where(nearer, BasisStatus.AT_LOWER, BasisStatus.AT_UPPER)
        statuses = np.append(columns, np.full(model.rows, BasisStatus.AT_UPPER))
        statuses[copy_ints(model.basic, model.rows)] = BasisStatus.BASIC
        return Basis(statuses[: model.columns], statuses[model.columns :])

    def forecast(self, model: ScaledModel, spent: float) -> float:
        """The counted work of the simplex method at which this start should take over.

        It is asked again when `spent` reaches the answer, and takes over if it then names no more
        than that. So a cheap lower bound can come first. Infinity means never.
        """
        return 0.0

    def c_find(self, model: ScaledModel) -> cython.int:
        """Put columns into `model.basic` and return 1, or return 0 to give up."""
        with cython.gil:
            raise NotImplementedError("a start must define find(self, model)")
