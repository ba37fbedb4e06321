import json
import pickle
import threading

import attrs
import pytest

import pivotry
from pivotry import Config, ConfigError, Option, PluginError
from pivotry.strategy.config import DEFAULTS, PRESETS, as_config
from pivotry_plugins.scalers.max import Max


class Mine(pivotry.Scaler):
    name = "mine"
    level = Option(1, "A level.", minimum=0)


def test_the_defaults_are_the_named_ones():
    config = Config()
    assert config.scaler.name == DEFAULTS["scaler"]
    assert [policy.name for policy in config.create().refactor] == DEFAULTS["refactor"]
    assert (config.method, config.presolve, config.time_limit) == ("auto", True, None)


def test_a_config_is_frozen_and_survives_pickling():
    config = Config(scaler={"name": Mine, "level": 2}, seed=4)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        config.seed = 5
    assert pickle.loads(pickle.dumps(config)) == config
    assert hash(attrs.evolve(config)) == hash(config)
    assert config != Config(scaler={"name": Mine, "level": 3}, seed=4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scalar": "max"}, r"unknown key 'scalar'. Did you mean 'scaler'\?"),
        ({"self": 1}, "unknown key 'self'"),
        ({"scaler": 3}, "scaler must be a name, a table"),
        ({"scaler": ["max"]}, "scaler must be a name, a table"),
        ({"scaler": {"passes": 2}}, "needs a name"),
        ({"scaler": {"name": "max", "pases": 2}}, "Did you mean 'passes'"),
        ({"scaler": {"name": "max", "passes": 2, "PASSES": 3}}, "an option twice"),
        ({"updater": Mine}, "updater cannot be the scaler 'mine'"),
        ({"refactor": []}, "at least one"),
        ({"preset": "papr"}, "Did you mean 'paper'"),
        ({"method": "barrier"}, "auto, dual, primal"),
        ({"presolve": "no"}, "presolve must be true or false"),
        ({"exact": 1}, "exact must be true or false"),
        ({"time_limit": -1}, "time_limit must be .* at least 0"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"iteration_limit": 1.5}, "iteration_limit must be a whole number"),
        ({"pivot_threshold": 0}, "above 0 and at most 1"),
        ({"dual_tolerance": 1}, "dual_tolerance must be"),
    ],
)
def test_a_bad_key_or_value_is_named(keys, message):
    with pytest.raises(ConfigError, match=message):
        Config(**keys)


def test_a_preset_fills_only_the_keys_not_given(monkeypatch):
    monkeypatch.setitem(PRESETS, "paper", DEFAULTS | {"scaler": "max"})
    assert Config(preset="paper").scaler.name == "max"
    assert Config(scaler="none", preset="paper").scaler.name == "none"
    assert as_config(Config(scaler="none"), preset="paper").scaler.name == "max"


def test_keys_are_merged_over_a_config():
    base = Config(scaler="max", seed=3, time_limit=5)
    assert as_config(base) is base
    assert as_config(base, seed=4, time_limit=None) == Config(scaler="max", seed=4)
    assert base.seed == 3
    with pytest.raises(ConfigError, match=r"config must be a pivotry\.Config"):
        as_config(3)


def test_the_record_holds_every_option_and_runs_again():
    config = Config(scaler={"name": "Geometric_Max", "Passes": 7}, time_limit=float("inf"))
    record = json.loads(json.dumps(config.to_dict(), allow_nan=False))
    scaler = config.create().scaler
    assert record["scaler"] == {"name": "geometric-max", "passes": 7} | scaler.options
    assert Config(**record) == config


@pytest.mark.parametrize("given", [{"name": Mine, "level": 5}, Mine(level=5)])
def test_the_record_of_an_unregistered_strategy_runs_again(given):
    record = Config(scaler=given).to_dict()
    assert json.dumps(record["scaler"]) == '{"name": "mine", "level": 5}'
    again = Config(**record).create().scaler
    assert (type(again), again.level) == (Mine, 5)


@pytest.mark.parametrize("body", [{}, {"name": "max"}])
def test_a_subclass_is_never_recorded_as_its_parent(body):
    saved = json.dumps(Config(scaler=type("Child", (Max,), body)).to_dict())
    with pytest.raises(ConfigError, match=r"unknown scaler '.*Child'"):
        Config(**json.loads(saved))


def test_each_solve_gets_a_fresh_copy_of_an_instance():
    given = Mine(level=2)
    given.seen = []
    config = Config(scaler={"name": given, "level": 3})
    config.create().scaler.seen.append(1)
    fresh = config.create().scaler
    assert (fresh.level, fresh.seen, given.level, given.seen) == (3, [], 2, [])


@pytest.mark.parametrize(
    "constructor",
    [
        lambda self: None,
        lambda self, **ignored: None,
        lambda self, level=1: setattr(self, "level", level),
    ],
)
def test_options_reach_a_class_whose_constructor_never_calls_super(constructor):
    cls = type("Own", (Mine,), {"__init__": constructor})
    assert Config(scaler=cls).create().scaler.level == 1
    assert Config(scaler={"name": cls, "level": 4}).create().scaler.level == 4


def test_a_strategy_that_cannot_be_made_is_named():
    failing = type("Failing", (Mine,), {"__init__": lambda self: 1 / 0})
    with pytest.raises(PluginError, match=r"'Failing' .* could not be created: ZeroDivisionError"):
        Config(scaler=failing).create()
    locked = Mine()
    locked.lock = threading.Lock()
    with pytest.raises(PluginError, match=r"'mine' .* could not be copied"):
        Config(scaler=locked).create()
