"""SciPy's method names and options as config keys, with SciPy's warnings."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from typing import Any

from pivotry.errors import ConfigError
from pivotry.strategy.config import KEYS
from pivotry.strategy.option import Option

# SciPy's deprecated methods, with the options that tune them. Here those have no effect.
_OLD_COMMON = {"tol", "autoscale", "rr", "rr_method"}
_OLD_METHODS = {
    "simplex": _OLD_COMMON | {"bland"},
    "revised simplex": _OLD_COMMON | {"maxupdate", "mast", "pivot"},
    "interior-point": _OLD_COMMON
    | {"alpha0", "beta", "sparse", "lstsq", "sym_pos", "cholesky", "pc", "ip", "permc_spec"},
}
METHODS = {"highs", "highs-ds", "highs-ipm", *_OLD_METHODS}
# The config keys of the methods that are not left to the defaults.
_SELECTED = {
    "highs-ds": {"method": "dual"},
    "highs-ipm": {"start": "interior-point"},
    "interior-point": {"start": "interior-point"},
}

_TOLERANCE = Option(1e-7, minimum=1e-10)
_PRICING = Option("steepest", choices=("dantzig", "devex", "steepest", "steepest-devex"))
# Each of SciPy's options: the values that it allows, our key if any, and the most that we allow.
_SCIPY: dict[str, tuple[Option[Any], str | None, float | None]] = {
    "maxiter": (Option(0, minimum=0), "iteration_limit", None),
    "time_limit": (Option(0.0, minimum=0), "time_limit", None),
    "presolve": (Option(True), "presolve", None),
    "disp": (Option(False), "disp", None),
    "primal_feasibility_tolerance": (_TOLERANCE, "primal_tolerance", 1e-2),
    "dual_feasibility_tolerance": (_TOLERANCE, "dual_tolerance", 1e-2),
    "ipm_optimality_tolerance": (Option(1e-8, minimum=1e-12), None, None),
    "simplex_dual_edge_weight_strategy": (_PRICING, None, None),
    "mip_rel_gap": (Option(0.0, minimum=0), None, None),
    "mip_max_nodes": (Option(0, minimum=0), None, None),
}
_OURS = {*KEYS, "basis", "relax"}


def read_options(method: str, options: Mapping[str, Any] | None, watched: bool) -> dict[str, Any]:
    """Config keys, and `disp`, `basis` and `relax` where they are given."""
    keys: dict[str, Any] = dict(_SELECTED.get(method, {}))
    if watched and method == "interior-point":
        keys = {}  # SciPy shows this method's way to a callback, and ours sees only pivots.
    if method in _OLD_METHODS:
        message = f"SciPy has deprecated `method='{method}'`: leave it out, as Pivotry needs none"
        warnings.warn(message, DeprecationWarning, stacklevel=3)
    unknown = {}
    for name, value in () if options is None else options.items():
        if name in _SCIPY:
            option, key, most = _SCIPY[name]
            if value is None or (isinstance(value, float) and value == math.inf):
                continue
            try:
                value = option.validate(value, name)
            except ConfigError as error:
                warn(f"{str(error).rstrip('.')}. Using the default.", 4)
                continue
            if key:
                keys[key] = value if most is None else min(value, most)
        elif name in _OURS:
            keys[name] = value
        elif name not in _OLD_METHODS.get(method, ()):
            unknown[name] = value
    if unknown:
        warn(f"Unrecognized options detected: {unknown}. They are ignored.", 4)
    return keys


def warn(message: str, stacklevel: int) -> None:
    from scipy.optimize import OptimizeWarning

    warnings.warn(message, OptimizeWarning, stacklevel=stacklevel)
