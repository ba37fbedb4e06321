"""GMP ends the process if it cannot allocate, so a lack of memory must be foreseen."""

import numpy as np
import pytest
import scipy.sparse

import pivotry
from limited_memory import lines_of, run


def chain(rows):
    """Each value is longer than the last."""
    rng = np.random.default_rng(0)
    diagonals = [rng.uniform(1, 1.01, rows), -rng.uniform(1, 1.01, rows - 1)]
    matrix = scipy.sparse.diags(diagonals, [0, -1])
    first = np.eye(1, rows)[0]
    return pivotry.Model(np.ones(rows), matrix, first, first, column_lower=-1e3, column_upper=1e3)


@pytest.fixture
def saved(tmp_path):
    def save(model):
        pivotry.write(model, tmp_path / "model.mps")
        return tmp_path / "model.mps"

    return save


def test_any_limit_ends_in_the_checked_optimum_or_an_error(saved):
    script = """
        import os
        model = pivotry.read(sys.argv[1])
        pivotry.solve(pivotry.Model([1], [[1]], 1, 2), exact=True)
        for megabytes in range(0, 400, 5):
            # In a copy, since memory that one solve has freed would add to the next one's.
            if not os.fork():
                try:
                    with spare(megabytes):
                        os._exit(not pivotry.solve(model, exact=True, presolve=False).exact)
                except pivotry.OutOfMemoryError:
                    os._exit(2)
            print(code := os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
            if code != 2:
                break
    """
    codes = lines_of(script, saved(chain(700)), OPENBLAS_NUM_THREADS="1")
    assert (codes[0], codes[-1]) == ("2", "0")


def test_within_a_budget_it_is_the_budget_that_runs_out(saved):
    script = """
        from pivotry.exact.solve import solve_exactly
        model = pivotry.read(sys.argv[1])
        basis = pivotry.solve(model).basis
        with spare(30):
            print(solve_exactly(model, basis, budget=1e15))
            print(solve_exactly(pivotry.Model([1], [[1]], 1, 2), None, budget=1e15).objective)
    """
    assert lines_of(script, saved(chain(6000))) == ["None", "1.0"]


def test_the_command_line_gives_one_error(saved):
    script = """
        from pivotry.cli import main
        pivotry.solve(pivotry.Model([1], [[1]], 1, 2), exact=True)
        with spare(60):
            main(["solve", sys.argv[1], "--exact"])
    """
    done = run(script, saved(chain(6000)))
    assert (done.returncode, done.stderr) == (2, "error: out of memory in rational arithmetic\n")
