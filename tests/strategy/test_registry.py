import subprocess
import sys

import pytest

import pivotry
from pivotry import ConfigError, PluginError
from pivotry.strategy.registry import REGISTRY, describe

PLUGIN = """
class Mine(pivotry.Scaler):
    name = {name!r}

@pivotry.hookimpl
def {hook}():
    return {offer}
"""


def plugin(name="mine", hook="pivotry_scalers", offer="[Mine]"):
    return PLUGIN.format(name=name, hook=hook, offer=offer)


def test_an_installed_strategy_is_known_with_its_distribution(install_plugin):
    install_plugin("my-scalers", plugin())
    assert describe(REGISTRY.find("scaler", " MINE ")) == "scaler 'mine' (my-scalers 1.0)"
    assert describe(REGISTRY.find("scaler", "max")()).startswith("scaler 'max' (pivotry ")


def test_an_unknown_name_gets_the_nearest_and_the_list():
    with pytest.raises(ConfigError, match=r"mean 'geometric'\? Choose from: arithmetic, geo"):
        REGISTRY.find("scaler", "geomtric")
    with pytest.raises(ConfigError, match="'max' is a name for the key scaler"):
        REGISTRY.find("updater", "max")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import no_such_module", "ModuleNotFoundError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("", "no @pivotry.hookimpl"),
        (plugin(offer="1 / 0"), "ZeroDivisionError"),
        (plugin(offer="Mine"), "must return a list"),
        (plugin(offer="[Mine()]"), "not a subclass"),
        (plugin(name=""), "needs a name"),
        (plugin(hook="pivotry_scaler"), "pivotry_scaler is not a hook"),
        (plugin(hook="pivotry_pivot_searches"), "not a pivot search"),
        (plugin().replace("scalers()", "scalers(config)"), "PluginValidationError"),
    ],
)
def test_a_broken_plugin_stops_only_its_own_use(install_plugin, source, cause):
    install_plugin("broken", source)
    install_plugin("sound", plugin("sound"))
    assert REGISTRY.find("scaler", "sound").name == "sound"
    with pytest.raises(PluginError, match=rf"'broken' \(broken 1.0\) failed to load: .*{cause}"):
        REGISTRY.find("scaler", "mine")


@pytest.mark.parametrize("rest", [plugin(), ""])
def test_an_optional_hook_that_this_version_lacks_is_no_error(install_plugin, rest):
    later = "\n@pivotry.hookimpl(optionalhook=True)\ndef pivotry_later_kind(more):\n    1 / 0"
    install_plugin("ahead", rest + later)
    assert REGISTRY.broken() == []
    assert bool(REGISTRY.named("scaler", "mine")) == bool(rest)


def test_a_name_taken_twice_is_an_error_only_when_used(install_plugin):
    install_plugin("rival", plugin("max"))
    assert REGISTRY.find("scaler", "none").name == "none"
    with pytest.raises(PluginError) as caught:
        REGISTRY.find("scaler", "max")
    assert "(rival 1.0)" in str(caught.value)
    assert "(pivotry " in str(caught.value)


def test_a_plugin_may_use_the_registry_as_it_is_imported(install_plugin):
    uses = "pivotry.register(Mine)\npivotry.strategy.registry.REGISTRY.find('scaler', 'max')"
    install_plugin("eager", plugin() + uses)
    assert describe(REGISTRY.find("scaler", "mine")) == "scaler 'mine' (eager 1.0)"


def test_defining_a_class_again_replaces_it_but_another_class_clashes():
    for _ in range(2):

        @pivotry.register
        class Cell(pivotry.Scaler):
            name = "cell"

        assert REGISTRY.find("scaler", "cell") is Cell
    pivotry.register(type("Other", (pivotry.Scaler,), {"name": "cell"}))
    with pytest.raises(PluginError, match=r"Cell .* and .*Other"):
        REGISTRY.find("scaler", "cell")


def test_classes_from_one_factory_keep_their_own_names():
    made = [pivotry.register(type("Made", (pivotry.Scaler,), {"name": name})) for name in "ab"]
    assert [REGISTRY.find("scaler", name) for name in "ab"] == made


def test_a_subclass_must_have_its_own_name_to_be_registered():
    with pytest.raises(PluginError, match="needs a name of its own"):
        pivotry.register(type("Child", (REGISTRY.find("scaler", "max"),), {}))


@pytest.mark.parametrize(
    ("declared", "message"),
    [({}, "must declare interface"), ({"interface": 0}, "compiled for interface version 0")],
)
def test_a_class_compiled_for_another_interface_is_refused(declared, message):
    # Cython marks an extension type with its table of C methods.
    stale = type("Stale", (pivotry.Scaler,), {"name": "stale", "__pyx_vtable__": 0, **declared})
    with pytest.raises(PluginError, match=message):
        pivotry.register(stale)
    with pytest.raises(PluginError, match=message):
        pivotry.Config(scaler=type("Child", (stale,), {}))


def test_threads_may_race_to_the_first_look_up():
    code = """
from concurrent.futures import ThreadPoolExecutor
from pivotry.strategy.registry import REGISTRY
print(len(set(ThreadPoolExecutor(8).map(REGISTRY.find, ["scaler"] * 8, ["max"] * 8))))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60) == "1\n"
