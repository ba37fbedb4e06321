"""Pivotry as a solver for Pyomo. The import registers "pivotry" in both of Pyomo's factories."""

from pivotry.interop.common import require_version

try:
    from pyomo.version import version as _version
except ModuleNotFoundError as error:
    error.add_note("Pyomo is an extra: install pivotry[pyomo]")
    raise

require_version("Pyomo", _version, (6, 10, 1), 7)

from pivotry.interop.pyomo.solver import Pivotry  # noqa: E402

__all__ = ["Pivotry"]
