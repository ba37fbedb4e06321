import fcntl
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pivotry
from pivotry.model.problem import Problem
from pivotry.monitor import Monitor
from pivotry.simplex.engine import Engine
from pivotry.simplex.scaled import ScaledProblem
from pivotry.simplex.starting import LiveModel, find
from pivotry_plugins.refactor_policies.fixed_count import FixedCount
from random_models import disguised, medium_model


def compile_probe(folder):
    shutil.copy(Path(__file__).with_name("probe.pyx"), folder)
    # Cython looks for .pxd files on the path, where an editable install need not have put them.
    path = os.pathsep.join([str(Path(pivotry.__file__).parents[1]), *sys.path])
    done = subprocess.run(
        [sys.executable, "-m", "Cython.Build.Cythonize", "--inplace", "probe.pyx"],
        cwd=folder,
        env=os.environ | {"CFLAGS": "-O0 -g0", "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"could not compile probe.pyx:\n{done.stdout}{done.stderr}")


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    """The module probe.pyx, compiled by whichever process needs it first."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "probe"
    folder.mkdir(exist_ok=True)
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not any(folder.glob("*.so")):
            compile_probe(folder)
    spec = importlib.util.spec_from_file_location("probe", next(folder.glob("*.so")))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def set_tolerances(probe):
    """Change names of `simplex/tolerances.py` until the test ends, to switch a guard off."""
    saved = {}

    def change(**values):
        for name, value in values.items():
            saved.setdefault(name, probe.swap_tolerance(name, value))

    yield change
    for name, value in saved.items():
        probe.swap_tolerance(name, value)


@pytest.fixture(scope="session")
def open_engine(probe):
    """Makes an engine for an unscaled model, with its parts in view.

    It starts with no crash and no perturbation, from the `basic` variables or else the slacks,
    unless it is `cold`.
    """

    class OpenEngine(probe.OpenEngine):
        tolerance = 1e-7

        def __init__(
            self, model, basic=None, *, cold=False, tighten=False, factorize_every=50, **keys
        ):
            rows, columns = model.shape
            config = pivotry.Config(refactor=[FixedCount(limit=factorize_every)], **keys)
            problem = ScaledProblem(Problem.from_model(model), np.ones(rows), np.ones(columns))
            probe.keep_units(problem, Problem.from_model(model))
            self.strategies = config.create()
            engine = Engine(problem, self.strategies, config, Monitor(), tighten)
            if not cold:
                status = np.full(columns + rows, pivotry.BasisStatus.AT_LOWER, np.int8)
                status[slice(columns, None) if basic is None else basic] = pivotry.BasisStatus.BASIC
                engine.set_basis(status[:columns], status[columns:])
            super().__init__(engine, self.tolerance)
            self.matrix = np.hstack([model.matrix.toarray(), np.eye(rows)])

        def run(self, method, limit=10_000, each=None):
            """`each(entering, leaving)` is called after each iteration."""
            self.engine.begin(method, self.tolerance, self.tolerance)
            if self.engine.needs_start:
                self.start(method)
            return self.engine.run(self.engine.iterations + limit, np.inf, each)

        def start(self, method):
            """Take the first start's basis, and return how many columns it has."""
            model = LiveModel(self.engine.problem, method, 1, self.engine.monitor)
            self.engine.start_from(find(self.strategies.start[0], model))
            self.use_true_bounds()
            return np.count_nonzero(self.basic < self.engine.problem.columns)

        def pivots(self, method, limit=10_000):
            """Run, and return each iteration's entering and leaving variables."""
            pivots = []
            self.run(method, limit, lambda *pair: pivots.append(pair))
            return pivots

        @property
        def basic(self):
            return self.engine.basic

        @property
        def phase(self):
            return self.engine.progress()[0]

        @property
        def objective(self):
            return self.engine.progress()[1]

        def inverse(self):
            return np.linalg.inv(self.matrix[:, self.basic])

        def tableau(self):
            return self.inverse() @ self.matrix

        def true_x(self):
            return -self.tableau() @ self.value

        def true_reduced(self):
            return self.cost - self.cost[self.basic] @ self.tableau()

        def excess(self):
            """By position: how far x is above its upper bound, or below its lower."""
            return self.x - np.clip(self.x, self.x_lower, self.x_upper)

        def wrong_sign(self):
            """By variable: how far its reduced cost is from feasible."""
            free = self.status == pivotry.BasisStatus.FREE
            return np.where(free, abs(self.reduced), np.maximum(-self.move * self.reduced, 0))

    return OpenEngine


@pytest.fixture
def midway(open_engine):
    """Makes an engine at a basis well into a solve, with every kind of bound and no ties."""

    def make(seed, **keys):
        model = disguised(medium_model(seed), seed, spread=0.3)
        scout = open_engine(model)
        scout.run("primal", 80)
        parts = open_engine(model, scout.basic, **keys)
        parts.compute()
        return parts

    return make
