"""The `slack` start."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.strategy.base import INTERFACE_VERSION
from cython.cimports.pivotry.strategy.scaled_model import ScaledModel
from cython.cimports.pivotry.strategy.start import Start

import pivotry


@cython.cclass
class Slack(Start):
    """Begin with every row's slack basic, and each column at its bound that is nearer to zero."""

    name = "slack"
    interface = INTERFACE_VERSION

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def c_find(self, model: ScaledModel) -> cython.int:
        return 1


@pivotry.hookimpl
def pivotry_starts() -> list[type[pivotry.Start]]:
    return [Slack]
