"""The conformance kit for authors of strategies. It needs pytest: `pivotry[testing]`.

Subclass the class of your strategy's kind, under a name that pytest collects:

    class TestMyScaler(ScalerConformance):
        strategy = "my-scaler"

A subclass of `EveryCombination` runs it with all the built-ins of the other kinds.
"""

# ruff: noqa: E402

from pkgutil import iter_modules

import pytest

# Before the imports, so that a failed assertion shows its values.
pytest.register_assert_rewrite(*[module.name for module in iter_modules(__path__, f"{__name__}.")])

from pivotry.strategy.kinds import KINDS
from pivotry.testing.combinations import EveryCombination as EveryCombination
from pivotry.testing.common import Conformance
from pivotry.testing.pivot_search import PivotSearchConformance as PivotSearchConformance
from pivotry.testing.policy import RefactorPolicyConformance as RefactorPolicyConformance
from pivotry.testing.pricing import PricingConformance as PricingConformance
from pivotry.testing.ratio_test import RatioTestConformance as RatioTestConformance
from pivotry.testing.scaler import ScalerConformance as ScalerConformance
from pivotry.testing.start import StartConformance as StartConformance
from pivotry.testing.updater import BasisUpdaterConformance as BasisUpdaterConformance

_KINDS = {f"{kind.base}Conformance": key for key, kind in KINDS.items()}
for _name, _key in _KINDS.items():
    # A kind with no tests of its own has those that hold for all.
    globals().setdefault(_name, type(_name, (Conformance,), {}))._kind = _key

__all__ = sorted([*_KINDS, "EveryCombination"])
