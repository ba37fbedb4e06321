"""Every strategy that can be chosen by name: those installed, and those given to `register`."""

from __future__ import annotations

import threading
from typing import Any, TypeVar

from pivotry.errors import ConfigError, OutOfMemoryError, PivotryError, PluginError
from pivotry.strategy.base import Strategy, is_compiled
from pivotry.strategy.discovery import Package, Plugin, discover, explain
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.option import name_of, options_of, per_class
from pivotry.strategy.spelling import advice, fold, respell

_Class = TypeVar("_Class", bound=type[Strategy])
_METHODS = ("dual", "primal")


class Registry:
    """The strategies by kind and name. Installed plugins are loaded at the first look-up."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._plugins: list[Plugin] | None = None
        self._installed: dict[type[Strategy], Package] = {}
        self._registered: dict[tuple[str, ...], type[Strategy]] = {}
        self._found: dict[tuple[str, str], type[Strategy]] = {}

    def add(self, cls: type[Strategy]) -> None:
        check_class(cls)
        _check_name(cls)
        with self._lock:
            # Keyed by where it is defined, so that running a notebook cell again replaces it.
            self._registered[cls.__module__, cls.__qualname__, cls.kind, cls.name] = cls
            self._found = {}

    def find(self, kind: str, name: str) -> type[Strategy]:
        found = self._found
        cls = found.get((kind, name))
        if cls is None:
            matches = self.named(kind, name)
            if not matches:
                raise self._unknown(kind, name)
            if len(matches) > 1:
                rivals = " and ".join(f"{_path(cls)} ({self.origin(cls)})" for cls in matches)
                noun = KINDS[kind].noun
                raise PluginError(
                    f"the {noun} name {name!r} is taken by {rivals}: rename or remove one"
                )
            cls = found[kind, name] = matches[0]
        return cls

    def named(self, kind: str, name: str) -> list[type[Strategy]]:
        return [cls for cls in self.classes(kind) if fold(cls.name) == fold(name)]

    def classes(self, kind: str) -> list[type[Strategy]]:
        self._load()
        with self._lock:
            known = dict.fromkeys([*self._installed, *self._registered.values()])
        return sorted((cls for cls in known if cls.kind == kind), key=name_of)

    def broken(self) -> list[Plugin]:
        return [plugin for plugin in self._load() if plugin.errors]

    def package(self, cls: type[Strategy]) -> Package | None:
        self._load()
        return self._installed.get(cls)

    def origin(self, cls: type[Strategy]) -> str:
        return str(self.package(cls) or f"defined in {cls.__module__}")

    def _load(self) -> list[Plugin]:
        if self._plugins is None:
            # Plugins are imported outside the lock: one may use the registry as it is imported,
            # perhaps in another thread. Threads that race here find the same classes.
            plugins = discover()
            installed = {cls: plugin.package for plugin in plugins for cls in _accepted(plugin)}
            with self._lock:
                self._installed, self._found, self._plugins = installed, {}, plugins
        return self._plugins

    def _unknown(self, kind: str, name: str) -> PivotryError:
        names = [cls.name for cls in self.classes(kind)]
        message = f"unknown {KINDS[kind].noun} {name!r}. {advice(name, names)}"
        for other in KINDS.keys() - {kind}:
            if self.named(other, name):
                message += f" {name!r} is a name for the key {other}."
        broken = self.broken()
        for plugin in broken:
            message += f"\nIt may be in a broken plugin: {describe_broken(plugin)}"
        return _UnloadedError(message) if broken else ConfigError(message)


class _UnloadedError(ConfigError, PluginError):
    """A name is unknown while a plugin is broken, so that either may be at fault."""


def _accepted(plugin: Plugin) -> list[type[Strategy]]:
    """The sound classes of a plugin. The others are noted as its errors."""
    accepted = []
    for kind, cls in plugin.offers:
        try:
            check_class(cls)
            _check_name(cls)
            if cls.kind != kind:
                noun = KINDS[kind].noun
                raise PluginError(f"{_path(cls)} is not a {noun}, but is offered as one")
        except Exception as error:
            plugin.errors.append(str(error))
        else:
            accepted.append(cls)
    return accepted


def _path(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def _check_name(cls: type[Strategy]) -> None:
    name = vars(cls).get("name")
    if not isinstance(name, str) or not name.strip():
        raise PluginError(f'{_path(cls)} needs a name of its own, such as name = "my-method"')
    if "," in name:
        raise PluginError(f"the name of {_path(cls)} has a comma, which separates names: {name!r}")


def check_class(cls: object) -> None:
    """Refuse all but a strategy class that this version of the engine can call."""
    if not (isinstance(cls, type) and issubclass(cls, Strategy) and cls.kind in KINDS):
        *others, last = (kind.base for kind in KINDS.values())
        raise PluginError(f"{cls!r} is not a subclass of {', '.join(others)} or {last}")
    _check_declarations(cls)


@per_class
def _check_declarations(cls: Any) -> None:
    for base in cls.__mro__:
        if is_compiled(base) and not base.__module__.startswith("pivotry."):
            version = vars(base).get("interface")
            if version is None:
                raise PluginError(
                    f"{_path(base)} is compiled, so it must declare interface = INTERFACE_VERSION"
                )
            if version != Strategy.interface:
                raise PluginError(
                    f"{name_of(base)!r} ({_path(base)}) was compiled for interface version "
                    f"{version}, but this Pivotry has version {Strategy.interface}: build it again"
                )
    options_of(cls)
    methods = cls.methods if KINDS[cls.kind].by_method else _METHODS
    if isinstance(methods, str) or not methods or not set(methods) <= set(_METHODS):
        raise PluginError(f"{_path(cls)}.methods must list some of {_METHODS}, but is {methods!r}")


REGISTRY = Registry()


def register(cls: _Class) -> _Class:
    """Make a strategy class known by its `name`, with no packaging. Also works as a decorator."""
    REGISTRY.add(cls)
    return cls


def strategies(kind: str) -> list[type[Strategy]]:
    """The classes that can be chosen by name for a config key, such as "pricing"."""
    key = respell(str(kind), KINDS)
    if key not in KINDS:
        raise ConfigError(f"unknown kind of strategy {kind!r}. {advice(kind, KINDS)}")
    return REGISTRY.classes(key)


def describe(strategy: Strategy | type[Strategy]) -> str:
    """For messages, such as "pivot search 'suhl' (pivotry 0.1.0)"."""
    cls = strategy if isinstance(strategy, type) else type(strategy)
    noun = KINDS[cls.kind].noun if cls.kind in KINDS else "strategy"
    return f"{noun} {name_of(cls)!r} ({REGISTRY.origin(cls)})"


def describe_broken(plugin: Plugin) -> str:
    return f"{plugin.name!r} ({plugin.package}) failed to load: {'; '.join(plugin.errors)}"


def fault(strategy: Strategy | type[Strategy], message: str) -> PluginError:
    """The error to raise for a strategy's fault. `message` follows its name: "returned NaN"."""
    return PluginError(f"{describe(strategy)} {message}")


def blame(strategy: Strategy | type[Strategy], error: BaseException, verb: str = "raised") -> None:
    """Raise an error that names the strategy, unless `error` does already or is Ctrl-C."""
    try:
        name = describe(strategy)
    except (ImportError, OSError):
        # Naming its package reads files and imports modules, which need memory too.
        if isinstance(error, MemoryError):
            return
        raise
    if isinstance(error, KeyboardInterrupt) or str(error).startswith(name):
        return
    kind = OutOfMemoryError if isinstance(error, MemoryError) else PluginError
    raise kind(f"{name} {verb} {explain(error)}{_place(strategy, error)}") from error


def _place(strategy: Strategy | type[Strategy], error: BaseException) -> str:
    """The last line of the strategy's own that ran, as the command line shows no traceback."""
    cls = strategy if isinstance(strategy, type) else type(strategy)
    place, step = "", error.__traceback__
    while step is not None:
        if step.tb_frame.f_globals.get("__name__") == cls.__module__:
            place = f" ({step.tb_frame.f_code.co_filename}, line {step.tb_lineno})"
        step = step.tb_next
    return place
