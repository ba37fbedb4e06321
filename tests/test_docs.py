"""Run the examples in the docs, page by page, in a scratch copy of docs/examples.

A page's `python` blocks share one namespace. In a `console` block, each `$ pivotry ...` line is
run, and must print the status, objective or error that is shown under it.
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

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "docs" / "examples"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FIXED_OUTPUT = ("Status ", "Objective ", "error: ", "The verdict ")
NO_VERDICT = re.compile(r"--(time|iteration)-limit|does not hold")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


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
        for line in shown.splitlines():
            if line.startswith(FIXED_OUTPUT):
                assert " ".join(line.split()) in " ".join(printed.split()), command


@each_page
@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
def test_the_examples_run(page, tmp_path, monkeypatch):
    # The pages work inside the folder of examples, and the README from the top of the checkout.
    for folder in (tmp_path, tmp_path / "docs" / "examples"):
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    namespace = types.ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", namespace)
    text = page.read_text(encoding="utf-8")
    for match in BLOCK.finditer(text):
        block = textwrap.dedent(match[3])
        if match[2] == "python":
            # Padded, so that a traceback gives the line in the page.
            source = "\n" * text.count("\n", 0, match.start(3)) + block
            exec(compile(source, str(page), "exec"), vars(namespace))
        elif match[2] == "console":
            run_console(block)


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
