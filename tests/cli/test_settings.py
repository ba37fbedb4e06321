import json
from pathlib import Path

import pytest

import pivotry
from pivotry import Config


@pytest.fixture
def config_of(run):
    def config_of(flags):
        return Config(**json.loads(run(f"solve model.lp --json {flags}").stdout)["strategies"])

    return config_of


@pytest.fixture(autouse=True)
def _another_policy_with_a_limit():
    @pivotry.register
    class Other(pivotry.RefactorPolicy):
        name = "other"
        limit = pivotry.Option(5)
        label = pivotry.Option("")

        def due(self, stats):
            return False


@pytest.mark.parametrize(
    ("flags", "keys"),
    [
        ("--scaler none --method primal", {"scaler": "none", "method": "primal"}),
        ("--no-presolve --time-limit 9", {"presolve": False, "time_limit": 9}),
        ("--refactor 'other, fixed-count'", {"refactor": ["other", "fixed-count"]}),
        ("--refactor other --refactor fixed-count", {"refactor": ["other", "fixed-count"]}),
        ("--set refactor=other,fixed-count", {"refactor": ["other", "fixed-count"]}),
        ("--set scaler=none --set Presolve=False", {"scaler": "none", "presolve": False}),
        ("--set pivot-threshold=.5", {"pivot_threshold": 0.5}),
        ("--time-limit 5 --set time_limit=none", {}),
        ("--set scaler.passes=3 --set scaler.name=max", {"scaler": {"name": "max", "passes": 3}}),
        ("""--set 'scaler={name="max", passes=3}'""", {"scaler": {"name": "max", "passes": 3}}),
        (
            "--refactor other,fixed-count --set refactor.label=7 --set fixed-count.limit=2",
            {"refactor": [{"name": "other", "label": "7"}, {"name": "fixed-count", "limit": 2}]},
        ),
    ],
)
def test_flags_make_the_config(config_of, flags, keys):
    assert config_of(flags) == Config(**keys)


def test_flags_win_over_the_file_which_is_named(run, config_of):
    Path("pivotry.toml").write_text('scaler = "max"\nseed = 3\npresolve = false')
    Path("other.toml").write_text("seed = 4")
    assert run("solve model.lp").stderr == "Using the config in pivotry.toml\n"
    assert config_of("--scaler none") == Config(scaler="none", seed=3, presolve=False)
    assert config_of("--presolve --set seed=5") == Config(scaler="max", seed=5)
    assert config_of("--config other.toml") == Config(seed=4)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--scaler maxx", "Did you mean 'max'?"),
        ("--refactor ,", "at least one"),
        ("--method duel", "Did you mean 'dual'?"),
        ("--time-limit nan", "time_limit must be"),
        ("--config missing.toml", "missing.toml"),
        ("--set seed", "KEY=VALUE"),
        ("--set sede=1", "Did you mean 'seed'?"),
        ("--set time_limit=1,5", "time_limit must be a finite number"),
        ("--set scaler=[", "not a TOML value"),
        ("--set scaler.passes=0", "at least 1"),
        ("--set scaler.pases=1", "Did you mean 'passes'?"),
        ("--set max.passes=1", "'max' is not a chosen strategy"),
        ("--refactor other,fixed-count --set refactor.limit=1", "refactor.other.limit or"),
    ],
)
def test_a_bad_setting_gets_one_message(run, flags, message):
    done = run(f"solve model.lp {flags}", code=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


@pytest.mark.parametrize(
    ("text", "flags", "exact"),
    [
        ("", "", False),
        ("", "--exact", True),
        ("", "--set exact=true", True),
        ("exact = true", "", True),
        ("exact = true", "--no-exact", False),
    ],
)
def test_exact_is_a_flag_and_a_key(run, text, flags, exact):
    Path("pivotry.toml").write_text(text)
    assert json.loads(run(f"solve model.lp --json {flags}").stdout)["strategies"]["exact"] is exact
