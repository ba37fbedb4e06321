"""Pivotry as a solver module for optlang. In COBRApy: `model.solver = pivotry.interop.optlang`."""

from pivotry.interop.common import require_version

try:
    from optlang import __version__ as _version
except ModuleNotFoundError as error:
    error.add_note("optlang is an extra: install pivotry[optlang]")
    raise

require_version("optlang", _version, (1, 8, 3), 2)

from pivotry.interop.optlang.configuration import Configuration  # noqa: E402
from pivotry.interop.optlang.elements import Constraint, Objective, Variable  # noqa: E402
from pivotry.interop.optlang.model import Model  # noqa: E402

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

# optlang finds the classes that belong together by their common module.
for _class in (Configuration, Constraint, Model, Objective, Variable):
    _class.__module__ = __name__
