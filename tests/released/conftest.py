import shutil
from pathlib import Path

import pytest

# The examples have tests of their own, which run once they are installed.
collect_ignore = ["d7a22ac"]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """A copy of what the release saved, as the current folder."""
    ignored = shutil.ignore_patterns("examples")
    folder = shutil.copytree(Path(__file__).parent / "d7a22ac", tmp_path / "saved", ignore=ignored)
    monkeypatch.chdir(folder)
    return folder
