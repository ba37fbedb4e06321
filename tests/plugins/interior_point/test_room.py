"""Wherever memory runs out for the start, the simplex method goes on."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import pivotry
from limited_memory import lines_of
from random_models import packing_model

SWEEP = """
    model, threads = pivotry.read(sys.argv[1]), int(sys.argv[2])
    expected = pivotry.solve(model, start="slack").objective
    assert "scipy.linalg" not in sys.modules
    if sys.argv[3] == "loaded":
        import scipy.linalg
    for megabytes in [*range(12), *range(12, 4000, 5)]:
        try:
            with spare(megabytes):
                result = pivotry.solve(model, start="interior-point", threads=threads)
        except pivotry.OutOfMemoryError:
            print("error")
            continue
        assert abs(result.objective - expected) < 1e-9 * abs(expected)
        print(outcome := result.stats["figures"]["interior-point"]["outcome"])
        if outcome == "converged":
            break
"""


@pytest.fixture
def path(tmp_path):
    pivotry.write(packing_model(0, 150, 200), tmp_path / "model.mps")
    return tmp_path / "model.mps"


@pytest.mark.parametrize("blas", ["not loaded", "loaded"])
@pytest.mark.parametrize(("at_loading", "threads"), [("1", 1), ("2", 1), ("1", 4)])
def test_any_limit_ends_in_the_optimum_or_one_error(path, blas, at_loading, threads):
    outcomes = lines_of(SWEEP, path, threads, blas, OPENBLAS_NUM_THREADS=at_loading)
    assert set(outcomes[12:-1]) == {"out of memory"}
    assert outcomes[-1] == "converged"


def test_room_is_found_without_posix(path):
    command = [sys.executable, "-m", "pivotry", "solve", path, "--start", "interior-point"]
    folders = [str(Path(__file__).parents[2] / "without_posix"), os.environ.get("PYTHONPATH", "")]
    env = {key: value for key, value in os.environ.items() if not key.endswith("NUM_THREADS")}
    env["PYTHONPATH"] = os.pathsep.join(folders)
    subprocess.run([*command, "--output", path.with_suffix(".json")], env=env, check=True)
    assert '"converged"' in path.with_suffix(".json").read_text()
