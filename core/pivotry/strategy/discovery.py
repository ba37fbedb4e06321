"""Loading the installed plugins, each apart from the others, so that a broken one stops nothing."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pluggy

from pivotry.errors import PluginError
from pivotry.strategy import hookspecs
from pivotry.strategy.kinds import KINDS

if TYPE_CHECKING:
    from importlib.metadata import Distribution


class Package:
    """An installed distribution. Its metadata are slow to parse, and seldom needed."""

    def __init__(self, distribution: Distribution) -> None:
        self._distribution = distribution

    @cached_property
    def _metadata(self) -> Any:
        return self._distribution.metadata

    @property
    def name(self) -> str:
        return str(self._metadata["Name"])

    @property
    def version(self) -> str:
        return str(self._metadata["Version"])

    def __str__(self) -> str:
        return f"{self.name} {self.version}"


class Plugin:
    """What one entry point offers, by kind, and what went wrong in loading it."""

    def __init__(self, name: str, module: str, package: Package) -> None:
        self.name = name
        self.module = module
        self.package = package
        self.offers: list[tuple[str, Any]] = []
        self.errors: list[str] = []


def discover() -> list[Plugin]:
    from importlib.metadata import entry_points

    manager = pluggy.PluginManager(hookspecs.GROUP)
    manager.add_hookspecs(hookspecs)
    packages: dict[Any, Package] = {}
    plugins = []
    for entry in entry_points(group=hookspecs.GROUP):
        assert entry.dist is not None
        package = packages.setdefault(entry.dist, Package(entry.dist))
        plugin = Plugin(entry.name, entry.value, package)
        try:
            _collect(manager, entry.load(), plugin)
        except (Exception, SystemExit) as error:
            plugin.errors.append(explain(error))
        plugins.append(plugin)
    return plugins


def _collect(manager: pluggy.PluginManager, module: object, plugin: Plugin) -> None:
    """Call the hooks of this module alone, so that each class is known by its distribution."""
    try:
        manager.register(module)
        callers = {caller.name: caller for caller in manager.get_hookcallers(module) or ()}
        hooks = {kind.hook: key for key, kind in KINDS.items()}
        for hook, kind in hooks.items():
            for classes in callers[hook]() if hook in callers else ():
                if not isinstance(classes, Iterable) or isinstance(classes, str):
                    raise PluginError(f"{hook} must return a list of classes, not {classes!r}")
                plugin.offers += [(kind, cls) for cls in classes]
        strays = [name for name, caller in callers.items() if _is_stray(caller)]
        if strays or not callers:
            found = f"{strays[0]} is not a hook" if strays else "it has no @pivotry.hookimpl"
            raise PluginError(f"{found}; the hooks are {', '.join(hooks)}")
    finally:
        if manager.is_registered(module):
            manager.unregister(module)


def _is_stray(caller: pluggy.HookCaller) -> bool:
    """An unknown hook is a misspelling, unless it is marked optional, as one of a later version."""
    return not caller.has_spec() and not all(one.optionalhook for one in caller.get_hookimpls())


def explain(error: BaseException) -> str:
    """An exception from a plugin, in one phrase."""
    if isinstance(error, PluginError):
        return str(error)
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
