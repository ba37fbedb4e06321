import os
import signal
import sys
import textwrap

import pytest

# Before NumPy loads. On small matrices, and with every core busy, the BLAS's threads only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pivotry.strategy.registry import REGISTRY

# A job in the background of a shell script ignores Ctrl-C, and so would the tests' subprocesses.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _forget_registered_strategies(monkeypatch):
    """What a test gives to `pivotry.register` ends with it."""
    monkeypatch.setattr(REGISTRY, "_registered", dict(REGISTRY._registered))
    monkeypatch.setattr(REGISTRY, "_found", {})


@pytest.fixture
def install_plugin(tmp_path, monkeypatch):
    """Lay out a one-module distribution, version 1.0, as an installer would."""
    site = tmp_path / "site"
    site.mkdir()
    modules = []

    def install(name, source):
        module = name.replace("-", "_")
        modules.append(module)
        (site / f"{module}.py").write_text("import pivotry\n" + textwrap.dedent(source))
        info = site / f"{module}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[pivotry]\n{name} = {module}\n")
        monkeypatch.syspath_prepend(site)
        for field, fresh in {"_plugins": None, "_installed": {}, "_found": {}}.items():
            monkeypatch.setattr(REGISTRY, field, fresh)

    yield install
    for module in modules:
        sys.modules.pop(module, None)


@pytest.fixture
def no_rationals(monkeypatch):
    """Doubt is settled as on a model that is too large for rational arithmetic."""
    for budget in ("FIRST", "LAST", "UTMOST"):
        monkeypatch.setattr(f"pivotry.certainty.remedies.{budget}_BUDGET", 0)
