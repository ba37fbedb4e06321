"""Run the examples in the docs, page by page, in a scratch copy of docs/examples.

A page's `python` blocks share one namespace, and a `text` block after one shows what it prints.
In a `console` block, each `$ pivotry ...` line is run, and must print what is under it. In either
output, a line `...` stands for lines that are left out.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import types
from pathlib import Path

import pytest

from built_ins import ALL

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "docs" / "examples"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

BLOCK = re.compile(r"^( *)```(\S*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# A study's ratios move with each change to the engine, so only the words around them are held.
RATIO = re.compile(r"\d\.\d\d(?=( times the \w+)? \(| to |\))")
NO_VERDICT = re.compile(r"--(time|iteration)-limit|does not hold")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def assert_shows(shown, printed):
    """Each run of lines that is shown must have been printed, in that order, spacing apart."""
    rest = f" {' '.join(RATIO.sub('#', printed).split())} "
    for part in re.split(r"^\.\.\.$", RATIO.sub("#", shown), flags=re.MULTILINE):
        if words := " ".join(part.split()):
            assert f" {words} " in rest, printed
            rest = " " + rest.partition(f" {words} ")[2]


def run_console(block):
    program = f'pivotry() {{ {shlex.quote(sys.executable)} -m pivotry "$@"; }}\n'
    for command, shown in COMMAND.findall(block):
        if not command.startswith("pivotry "):
            continue
        done = subprocess.run(
            program + command, shell=True, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        printed = done.stdout + done.stderr
        if re.search("^error: ", shown, re.MULTILINE):
            expected = {2}
        else:
            expected = {0, 1} if NO_VERDICT.search(command + shown) else {0}
        assert done.returncode in expected, f"{command}\n{printed}"
        assert "Traceback" not in printed
        assert_shows(shown, printed)


@each_page
@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    # The pages work inside the folder of examples, and the README from the top of the checkout.
    for folder in (tmp_path, tmp_path / "docs" / "examples"):
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    namespace = types.ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", namespace)
    text = page.read_text(encoding="utf-8")
    printed = None
    for match in BLOCK.finditer(text):
        block = textwrap.dedent(match[3])
        if match[2] == "python":
            # Padded, so that a traceback gives the line in the page.
            source = "\n" * text.count("\n", 0, match.start(3)) + block
            exec(compile(source, str(page), "exec"), vars(namespace))
        elif match[2] == "console":
            run_console(block)
        elif match[2] == "text" and printed is not None:
            assert_shows(block, printed)
        printed = capsys.readouterr().out if match[2] == "python" else None


@pytest.mark.parametrize("shown", ["b 2\n...\na 1", "a 1\nc 3", "c 3.5", "b 20"])
def test_output_that_was_not_printed_is_noticed(shown):
    printed = "a  1\nb  2\nc  3.55"
    assert_shows("a 1\n...\nc 3.55\n", printed)
    with pytest.raises(AssertionError):
        assert_shows(shown, printed)


def test_the_tutorial_shows_the_model_that_it_solves():
    page = (ROOT / "docs" / "shadow-prices.md").read_text(encoding="utf-8")
    assert (EXAMPLES / "bakery.lp").read_text(encoding="utf-8").endswith(BLOCK.search(page)[3])


@pytest.mark.parametrize("contents", ["README.md", "docs/index.md"])
def test_the_contents_lead_to_every_page(contents):
    page = ROOT / contents
    linked = {page.parent / to for to in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))}
    assert set(PAGES[1:]) - linked - {page} == set()


@pytest.mark.parametrize("name", ["README.md", "docs/index.md", "docs/strategies.md"])
def test_the_built_ins_are_counted_rightly(name):
    assert re.search(rf"\b(ships|all)\s\[?{len(ALL)}\b", (ROOT / name).read_text("utf-8"))


@each_page
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_page
def test_the_links_to_sections_find_their_headings(page):
    for target, section in re.findall(r"\]\(([\w/.-]*)#([^)]+)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8")
        headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text), re.MULTILINE)
        assert section in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
