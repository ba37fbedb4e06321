"""A sparse simplex solver for linear programs whose numerical parts are plugins."""

from pivotry import pickling as _pickling
from pivotry.analysis.explain import explain
from pivotry.analysis.explanation import Conflict, Member, Runaway
from pivotry.analysis.ranging import Ranging, ranging
from pivotry.certainty.check import check
from pivotry.driver.callback import FactorCounts, Iteration
from pivotry.driver.run import Progress
from pivotry.driver.solve import solve
from pivotry.editing.solver import Solver
from pivotry.errors import (
    ConfigError,
    FormatError,
    ModelError,
    OutOfMemoryError,
    PivotryError,
    PluginError,
    SingularError,
)
from pivotry.formats.basis import read_basis, write_basis
from pivotry.formats.read import read
from pivotry.formats.write import write
from pivotry.interop.linprog import linprog
from pivotry.lu.active import ActiveMatrix
from pivotry.lu.factors import Factors
from pivotry.model.basis import Basis, BasisStatus
from pivotry.model.check import Check, Violation
from pivotry.model.exact import Exact
from pivotry.model.model import Model
from pivotry.model.point import Point
from pivotry.model.result import Interrupted, Result, Status
from pivotry.report.write import write_result
from pivotry.standalone.picklable import LU
from pivotry.strategy.breakpoints import Breakpoints
from pivotry.strategy.candidates import Candidates
from pivotry.strategy.config import Config
from pivotry.strategy.hookspecs import hookimpl
from pivotry.strategy.option import Option
from pivotry.strategy.pivot_search import PivotSearch
from pivotry.strategy.policy import FactorStats, RefactorPolicy
from pivotry.strategy.pricing import Pricing
from pivotry.strategy.ratio_test import RatioTest
from pivotry.strategy.registry import _UnloadedError, register, strategies
from pivotry.strategy.scaled_model import ScaledModel
from pivotry.strategy.scaler import Scaler
from pivotry.strategy.start import Start
from pivotry.strategy.updater import BasisUpdater

__all__ = [
    "LU",
    "ActiveMatrix",
    "Basis",
    "BasisStatus",
    "BasisUpdater",
    "Breakpoints",
    "Candidates",
    "Config",
    "ConfigError",
    "Conflict",
    "FactorStats",
    "Factors",
    "FormatError",
    "Interrupted",
    "Iteration",
    "Model",
    "ModelError",
    "Option",
    "OutOfMemoryError",
    "PivotSearch",
    "PivotryError",
    "PluginError",
    "Point",
    "Pricing",
    "Ranging",
    "RatioTest",
    "RefactorPolicy",
    "Result",
    "Runaway",
    "ScaledModel",
    "Scaler",
    "SingularError",
    "Solver",
    "Start",
    "Status",
    "check",
    "explain",
    "hookimpl",
    "linprog",
    "ranging",
    "read",
    "read_basis",
    "register",
    "solve",
    "strategies",
    "write",
    "write_basis",
    "write_result",
]

# What a program meets only inside the above, or catches as one of them. A pickle must name it too.
_PARTS = (Check, Exact, FactorCounts, Member, Progress, Violation, _UnloadedError)

_pickling.publish(__name__, [*map(globals().get, __all__), *_PARTS])
_pickling.keep_released_names()
