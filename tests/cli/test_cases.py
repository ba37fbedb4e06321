"""Each small case from its file to a checked verdict, as a user would take it there."""

import json
from pathlib import Path

import pytest

from public_models import read_expected

CASES = read_expected(Path(__file__).parents[1] / "formats" / "cases")


def cases(*, bad):
    return [pytest.param(case, id=case.name) for case in CASES if (case.status == "error") == bad]


@pytest.mark.parametrize("presolve", ["--presolve", "--no-presolve"])
@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize("case", cases(bad=False))
def test_a_case_gets_its_verdict_and_the_check_confirms_it(run, case, method, presolve):
    solve = ["solve", str(case.path), "--method", method, presolve]
    run([*solve, "--ranging", "--explain", "--output", "out.json", "--write-basis", "out.bas"])
    result = json.loads(Path("out.json").read_text())
    assert result["status"] == case.status
    assert "The verdict holds" in run(["check", str(case.path), "out.json"]).stdout
    if case.status == "optimal":
        assert result["objective"] == pytest.approx(case.objective, rel=1e-9)
        assert result["ranging"] is not None
        again = json.loads(run([*solve, "--read-basis", "out.bas", "--json"]).stdout)
        assert (again["status"], again["iterations"]) == ("optimal", 0)
    else:
        assert result["objective"] is None
        assert result["explanation"] is not None


@pytest.mark.parametrize("case", cases(bad=True))
def test_a_bad_file_gets_one_message_that_names_it(run, case):
    done = run(["solve", str(case.path), "--json"], code=2)
    assert not done.stdout
    (message,) = done.stderr.splitlines()
    assert case.path.name in message
