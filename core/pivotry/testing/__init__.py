"""The conformance kit for authors of strategies. It needs pytest: `pivotry[testing]`.

Subclass the class of your strategy's kind, under a name that pytest collects:

    class TestMyScaler(ScalerConformance):
        strategy = "my-scaler"
"""

import pytest

# Before the imports, so that a failed assertion shows its values.
_MODULES = ("common", "models", "pivot_search", "policy", "scaler", "updater")
pytest.register_assert_rewrite(*[f"{__name__}.{module}" for module in _MODULES])

from pivotry.testing.pivot_search import PivotSearchConformance  # noqa: E402
from pivotry.testing.policy import RefactorPolicyConformance  # noqa: E402
from pivotry.testing.scaler import ScalerConformance  # noqa: E402
from pivotry.testing.updater import BasisUpdaterConformance  # noqa: E402

__all__ = [
    "BasisUpdaterConformance",
    "PivotSearchConformance",
    "RefactorPolicyConformance",
    "ScalerConformance",
]
