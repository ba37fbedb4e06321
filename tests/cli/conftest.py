from pathlib import Path

import pytest
from click.testing import CliRunner

from pivotry.cli import main

MODEL = """Maximize
 profit: 3 x + 2 y + z
Subject To
 wood: x + y + z <= 4
 time: x + 3 y + 2 z <= 9
 paint: 2 x + y + 3 z <= 7
End
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the program in a scratch folder that holds model.lp, whose optimum is 11."""
    monkeypatch.chdir(tmp_path)
    Path("model.lp").write_text(MODEL)

    def run(line, code=0, **options):
        done = CliRunner().invoke(main, line, catch_exceptions=False, **options)
        assert done.exit_code == code, done.output
        return done

    return run
