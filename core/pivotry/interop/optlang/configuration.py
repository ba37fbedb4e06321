"""optlang's settings, as a `pivotry.Config`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Self, TypeAlias

from optlang import interface

from pivotry.errors import ConfigError
from pivotry.strategy.config import Config, as_config

_Access: TypeAlias = tuple[Callable[[], Any], Callable[[Any], None]]
_METHODS = {"auto": "auto", "simplex": "auto", "primal": "primal", "dual": "dual"}


class Configuration(interface.MathematicalProgrammingConfiguration):  # type: ignore[misc]
    """optlang's usual settings are views of `config`, and `update` sets any of its keys."""

    def __init__(
        self,
        problem: Any = None,
        *,
        config: Config | None = None,
        verbosity: int = 0,
        tolerances: Mapping[str, float] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(problem)
        self.config = config
        self.verbosity = verbosity
        # It has no effect here, and is kept for the way back to a solver that branches.
        self._integrality = 1e-7
        self._automatic = config is None
        # A clone brings what another solver has, whether or not this one has it too.
        if settings.get("lp_method") not in _METHODS:
            settings.pop("lp_method", None)
        for name, value in settings.items():
            if not isinstance(getattr(type(self), name, None), property):
                raise ConfigError(f"an optlang configuration has no setting {name!r}")
            setattr(self, name, value)
        for name, value in (tolerances or {}).items():
            if name in dir(self.tolerances):
                setattr(self.tolerances, name, value)

    @classmethod
    def clone(cls, config: Any, problem: Any = None) -> Self:
        made: Self = super().clone(config, problem)
        if made.timeout == 0 and not isinstance(config, cls):
            # That is how optlang's interface to HiGHS writes no limit.
            made.timeout = None
        return made

    def update(self, **keys: Any) -> None:
        """Set keys of the `pivotry.Config`, such as `updater` or `iteration_limit`."""
        self.config = as_config(self.config, **keys)

    @property
    def config(self) -> Config:
        return self._config

    @config.setter
    def config(self, value: Config | Mapping[str, Any] | None) -> None:
        self._config = as_config(value)

    @property
    def timeout(self) -> float | None:
        """Whole seconds are an int, which is all that GLPK's interface takes from a clone."""
        seconds = self.config.time_limit
        return int(seconds) if seconds is not None and seconds % 1 == 0 else seconds

    @timeout.setter
    def timeout(self, value: float | None) -> None:
        self.update(time_limit=value)

    @property
    def presolve(self) -> bool | str:
        """True and "auto" are alike: only a solve with no basis to start from is presolved."""
        return "auto" if self._automatic and self.config.presolve else self.config.presolve

    @presolve.setter
    def presolve(self, value: bool | str) -> None:
        self.update(presolve=True if value == "auto" else value)
        self._automatic = value == "auto"

    @property
    def lp_method(self) -> str:
        return self.config.method

    @lp_method.setter
    def lp_method(self, value: str) -> None:
        if value not in _METHODS:
            raise ConfigError(f"lp_method must be one of {', '.join(_METHODS)}, not {value!r}")
        self.update(method=_METHODS[value])

    @property
    def verbosity(self) -> int:
        """From 1 on a solve prints its warnings, from 2 on its outcome, and at 3 its progress."""
        return self._verbosity

    @verbosity.setter
    def verbosity(self, value: int) -> None:
        if value not in range(4):
            raise ConfigError(f"verbosity must be 0, 1, 2 or 3, not {value!r}")
        self._verbosity = value

    def _tolerance_functions(self) -> dict[str, _Access]:
        return {
            "feasibility": self._access("primal_tolerance"),
            "optimality": self._access("dual_tolerance"),
            "integrality": (lambda: self._integrality, partial(setattr, self, "_integrality")),
        }

    def _access(self, key: str) -> _Access:
        return lambda: getattr(self.config, key), lambda value: self.update(**{key: value})

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in ("config", "presolve", "verbosity")}
        return state | {"tolerances": self.tolerances.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)
