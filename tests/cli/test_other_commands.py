import json
import types
from pathlib import Path

import pivotry
from pivotry.cli import COMMANDS, progress
from pivotry.strategy.config import DEFAULTS
from pivotry.strategy.kinds import KINDS


def test_help_version_and_a_mistyped_command(run):
    assert all(f"  {name} " in run("--help").stdout for name in COMMANDS)
    assert run("--version").stdout.startswith("pivotry 0.")
    assert "Did you mean 'solve'?" in run("slove", code=2).stderr


def test_check_rejects_a_tampered_result_and_names_the_place(run):
    run("solve model.lp --output r.json")
    assert "The verdict holds: optimal" in run("check model.lp r.json").stdout
    saved = json.loads(Path("r.json").read_text())
    saved["x"]["z"] = 0.5
    Path("r.json").write_text(json.dumps(saved))
    failures = [
        line for line in run("check model.lp r.json", 1).stdout.split("\n") if "FAILS" in line
    ]
    assert any("paint" in line for line in failures)


def test_check_needs_a_result_with_a_verdict(run):
    run("solve model.lp --no-presolve --iteration-limit 0 --output r.json", code=1)
    assert "no verdict" in run("check model.lp r.json", code=1).stdout
    assert "JSON" in run("check model.lp model.lp", code=2).stderr


def test_convert_keeps_the_model(run):
    assert run("convert model.lp model.mps.gz").stdout == ""
    assert pivotry.read("model.mps.gz") == pivotry.read("model.lp")


def test_plugins_lists_options_and_marks_the_defaults(run):
    listing = json.loads(run("plugins --json").stdout)
    assert list(listing) == list(KINDS)
    assert [entry["name"] for entry in listing["scaler"] if entry["default"]] == [
        DEFAULTS["scaler"]
    ]
    entry = next(entry for entry in listing["scaler"] if entry["name"] == "max")
    assert entry["distribution"] == "pivotry"
    assert entry["summary"] == "Divide each row, then each column, by its largest magnitude."
    assert entry["options"]["passes"]["type"] == "int"
    text = run("plugins").stdout
    assert f"{DEFAULTS['updater']} (default)" in text
    assert all(entry["name"] in text for entries in listing.values() for entry in entries)


def test_plugins_reports_what_is_broken_or_taken_twice(run, install_plugin):
    install_plugin("broken", "import no_such_module")
    pivotry.register(type("Rival", (pivotry.Scaler,), {"name": "max"}))
    done = run("plugins --json")
    assert "'broken' (broken 1.0) failed to load: ModuleNotFoundError" in done.stderr
    assert "name 'max' is taken by" in done.stderr
    assert [entry["name"] for entry in json.loads(done.stdout)["scaler"]].count("max") == 2
    assert run("solve model.lp").stderr == ""


def test_progress_is_shown_only_on_a_terminal_and_after_a_while(monkeypatch, capsys):
    with progress.live_progress() as show:
        assert show is None
    monkeypatch.setattr(progress, "is_terminal", lambda stream: True)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    state = {"phase": "dual", "iterations": 1200, "objective": 2.5, "infeasibility": float("nan")}
    with progress.live_progress() as show:
        show(types.SimpleNamespace(seconds=0.1, **state))
        assert capsys.readouterr().err == ""
        show(types.SimpleNamespace(seconds=2.0, **state))
    assert "2.0 s  dual  1,200 iterations  objective 2.5" in capsys.readouterr().err


def test_plugins_describes_one_strategy_or_lists_one_kind(run):
    @pivotry.register
    class Mine(pivotry.Pricing):
        """The summary.

        The rest of it.
        """

        name = "mine"
        methods = ("primal",)
        share = pivotry.Option(0.5, "How much.")

    one = run("plugins MINE").stdout
    for part in ("mine (primal method only)", "The rest of it.", "share = 0.5: How much."):
        assert part in one
    assert "Flags: --pricing mine --set mine.share=0.5" in one
    assert "devex" not in one
    kind = run("plugins pricing").stdout
    assert ("devex" in kind, "mine" in kind) == (True, True)
    assert ("suhl" in kind, "The rest of it." in kind) == (False, False)
    listing = json.loads(run("plugins mine --json").stdout)
    assert [entry["methods"] for entries in listing.values() for entry in entries] == [["primal"]]
    assert "Did you mean 'devex'?" in run("plugins devx", code=2).stderr
