import re
from pathlib import Path

import pytest

from pivotry import Config, ConfigError
from pivotry.strategy.config_file import find_config

TEXT = '# Größe\nscaler = { name = "max", power_of_two = false }\ntime_limit = 1.5\n'


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(content, name="pivotry.toml", **keys):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Config.from_file(name, **keys)


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.upper(),
        TEXT.replace(" ", "\u00a0"),
        TEXT.replace('"max"', '" max "').replace("_", "-"),
        "[tool.pivotry]\n" + TEXT,
        '[scaler]\nname = "max"\npower_of_two = false\n'.join(["time_limit = 1.5\n", ""]),
    ],
)
def test_a_config_is_the_same_however_it_was_saved(content):
    assert load(content) == Config(scaler={"name": "max", "power_of_two": False}, time_limit=1.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seed = 1\ntime_limit = 1,5\n", "line 2.*decimal point"),
        ("scaler = max", "Put a name in quotes"),
        ("scaler = \u201cmax\u201d\n", "straight quotes"),
        ("seed = 1\nSEED = 2", "'seed' twice"),
        ("sed = 1", "Did you mean 'seed'"),
        ("seed = 2024-01-01", "seed must be a whole number"),
        ('scaler = "os:system"', "unknown scaler"),
        ("seed = 1\n[tool.pivotry]\n", "'seed' stands outside"),
        ("tool.pivotry = 1", "must be a table"),
        ("seed = " + "[" * 5000, "nested too deeply|not valid TOML"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(content, message):
    with pytest.raises(ConfigError, match=rf"^pivotry\.toml.*({message})"):
        load(content)


def test_keys_win_over_the_file():
    assert load('scaler = "missing"\nseed = 2', scaler="none") == Config(scaler="none", seed=2)


def test_the_folder_is_searched_in_order():
    assert find_config() is None
    for foreign in ("not [toml", '[project]\ndependencies = ["pivotry"]'):
        Path("pyproject.toml").write_text(foreign)
        assert find_config() is None
    with pytest.raises(ConfigError, match=r"has no \[tool\.pivotry\]"):
        Config.from_file("pyproject.toml")
    assert load('[project]\nname = "a"\n[tool.pivotry]\nseed = 7', "pyproject.toml").seed == 7
    assert find_config() == Path("pyproject.toml")
    load("seed = 8")
    assert find_config() == Path("pivotry.toml")
    assert Config().seed == 0


def test_the_files_in_the_manual_are_valid():
    page = Path(__file__).parents[2] / "docs" / "configuration.md"
    blocks = re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        assert load(block) != Config()
