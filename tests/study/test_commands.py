import os
import pty
import re
import shlex
import shutil
from contextlib import suppress
from pathlib import Path

from click.testing import CliRunner

import pivotry
from example_packages import install
from pivotry.cli import main
from study_helpers import read_table, start_program, write_models

DOCS = Path(__file__).parents[2] / "docs"


def invoke(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)])


def test_a_terminal_shows_a_progress_bar_and_the_summary_goes_to_standard_output(tmp_path, out):
    watcher, terminal = pty.openpty()
    arguments = "run", *write_models(tmp_path, 1), "--vary", "updater=reid", "--out", out
    with start_program(*arguments, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as program:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while more := os.read(watcher, 4096):
                shown += more
        os.close(watcher)
        summary = program.stdout.read()
    assert program.returncode == 0
    assert b"10/10" in shown
    assert re.search(r"^updater=reid +\d\.\d+ \(.* to .*\)", summary, re.MULTILINE)
    assert "\x1b" not in summary


def test_the_flags_of_solve_set_what_is_not_varied(tmp_path, out, no_figures):
    arguments = ["run", *write_models(tmp_path, 1), "--vary", "pivot-search=naive,suhl"]
    arguments += ["--seeds", 1, "--out", out]
    assert invoke(*arguments, "--updater", "reid").exit_code == 0
    assert all('"reid"' in row["config"] for row in read_table(out))
    assert "Resumed with 2 saved runs" in invoke(*arguments, "--updater", "reid").stderr
    assert "Left out 2 saved runs" in invoke(*arguments).stderr


def test_tune_writes_a_config_that_solves(tmp_path, out):
    models = write_models(tmp_path, 2)
    arguments = "--refactor", "fixed-count", "--vary", "fixed-count.limit=1,40", "--seeds", 2
    result = invoke("tune", *models, *arguments, "--out", out)
    assert result.exit_code == 0, result.output
    assert "The search tried 2 combinations" in result.stdout
    assert "fixed-count(limit=1)" in (out / "report.html").read_text(encoding="utf-8")
    config = pivotry.Config.from_file(out / "pivotry.toml")
    assert pivotry.solve(pivotry.read(models[0]), config).status == "optimal"


def test_a_summary_with_long_names_fits_80_columns(tmp_path, out, no_figures):
    vary = "pivot-search=lower-bound,naive", "refactor=density-growth+inverse-residual,work-clock"
    arguments = [
        word for one in (*vary, "density-growth.max_updates=7,9") for word in ("--vary", one)
    ]
    result = invoke("run", *write_models(tmp_path, 1), *arguments, "--by", "work", "--out", out)
    lines = [line for line in result.stdout.splitlines() if not line.startswith("Wrote")]
    assert max(map(len, lines)) <= 80
    assert re.search(r"^Variant +Work +Iterations +Time +Fresh +Mean$", result.stdout, re.MULTILINE)
    names = "".join(line.split()[0] for line in lines[-20:] if line)
    assert "refactor=density-growth(max_updates=7)+inverse-residual" in names


def test_a_missing_problem_is_one_message(tmp_path, out):
    result = invoke("paper", tmp_path, "--out", out)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.fullmatch(r"error: .* scagr7, .* pilotnov\.\n.*git clone .*\n", result.stderr)


def test_the_plugin_guide_compares_the_example_package_with_the_built_ins(tmp_path):
    examples = shutil.copytree(DOCS / "examples", tmp_path / "examples")
    site = install(DOCS / "examples" / "pivotry-extras", tmp_path)
    guide = (DOCS / "plugins.md").read_text(encoding="utf-8").replace("\\\n", " ")
    arguments = shlex.split(re.search(r"^pivotry study (.*)", guide, re.MULTILINE)[1])
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    with start_program(*arguments, cwd=examples, env=os.environ | {"PYTHONPATH": path}) as program:
        summary, complaints = program.communicate()
    assert program.returncode == 0, complaints

    rows = read_table(examples / arguments[arguments.index("--out") + 1])
    assert all(row["ok"] == "true" and int(row["iterations"]) > 0 for row in rows)
    theirs = {row["variant"] for row in rows if '"pivotry-extras": "1.0"' in row["versions"]}
    assert theirs == {"curtis-reid", "least-fill", "product-form", "average-work", "nested"}
    assert all(name in summary for name in (*theirs, "reid", "naive"))
