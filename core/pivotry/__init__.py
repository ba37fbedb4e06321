"""A sparse simplex solver for linear programs whose numerical parts are plugins."""

from pivotry.errors import ConfigError, FormatError, ModelError, PivotryError, PluginError
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.model import Model
from pivotry.model.result import Result, Status

__all__ = [
    "Basis",
    "BasisStatus",
    "ConfigError",
    "FormatError",
    "Model",
    "ModelError",
    "PivotryError",
    "PluginError",
    "Result",
    "Status",
]
