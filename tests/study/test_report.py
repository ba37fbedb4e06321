import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import pivotry
from pivotry import study
from pivotry.study.running import folder
from study_helpers import random_model, read_table

STORED = Path(__file__).parent / "format-1"
MODEL = '=1+1</td><script>document.title="x"</script>,"$\\nope$" 모형'
PLUGIN = "@_<img src=x>\x1b$^$ {{7*7}}"
# The report allows no script, so a page around it does the looking.
PROBE = """<!DOCTYPE html><iframe src="report.html" style="width: 1280px; height: 720px"></iframe>
<iframe src="report.html" style="width: 360px; height: 720px"></iframe>
<pre></pre><script>onload = () => {
  const view = frames[0], page = view.document, all = (query) => [...page.querySelectorAll(query)];
  const phone = frames[1].document;
  document.querySelector("pre").textContent = JSON.stringify({
    conclusion: page.querySelector("#conclusion").innerText,
    conclusion_ends: page.querySelector("#conclusion").getBoundingClientRect().bottom,
    table_starts: page.querySelector("table").getBoundingClientRect().top,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    phone_overflow: phone.documentElement.scrollWidth - phone.documentElement.clientWidth,
    phone_scales: [...phone.images].map((node) => node.width / node.naturalWidth),
    message_ends: [...phone.querySelectorAll("td")]
      .find((node) => node.innerText.includes("broken")).getBoundingClientRect().right,
    headings: all("h2").map((node) => node.innerText),
    cells: all("td").map((node) => node.textContent),
    images: all("img").map((node) => node.naturalWidth),
    scripts: all("script").length,
    links: all("[src], [href]").map((node) => node.getAttribute("href") ?? node.src),
  });
};</script>"""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A study whose names would be markup, formulas or mathematics if they were not text."""

    class Named(pivotry.RefactorPolicy):
        name = PLUGIN

        def due(self, stats):
            return stats.updates >= 10

    class Failing(pivotry.RefactorPolicy):
        def due(self, stats):
            raise ValueError("<b>broken</b> in " + "/folder" * 20)

    vary = {"refactor": ["work-clock", Named, Failing]}
    return study.run({MODEL: random_model(0)}, vary, tmp_path_factory.mktemp("study"), seeds=2)


def test_no_name_is_a_formula_in_the_table(awkward):
    rows = read_table(awkward.folder)
    assert {row["model"] for row in rows} == {"'" + MODEL}
    assert {row["variant"] for row in rows} == {"work-clock", "'" + PLUGIN, "Failing"}


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH: see .ci/run")
def test_the_report_in_a_browser(awkward, tmp_path):
    shutil.copy(awkward.folder / "report.html", tmp_path)
    (tmp_path / "probe.html").write_text(PROBE)
    command = [
        shutil.which("chromium"),
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files"),
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
        f"--user-data-dir={tmp_path / 'profile'}",
        *("--dump-dom", (tmp_path / "probe.html").as_uri()),
    ]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180).stdout
    page = json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom)[1]))

    assert "Failing failed 2 of 2 runs" in page["conclusion"]
    assert page["conclusion_ends"] < page["table_starts"] < 720
    assert page["overflow"] == page["phone_overflow"] == 0
    assert min(page["phone_scales"]) > 0.75, "a phone shrinks a figure's text out of reading"
    assert page["message_ends"] <= 360, "a phone hides why the runs failed"
    assert {"Failures", "Performance profiles", "Fill and residual"} <= set(page["headings"])
    assert {MODEL, f"refactor={PLUGIN}"} <= set(page["cells"])
    assert any("<b>broken</b>" in cell for cell in page["cells"])
    assert len(page["images"]) == 3
    assert all(page["images"]), "a figure did not decode"
    assert page["scripts"] == 0
    assert all(link.startswith(("#", "data:")) for link in page["links"])


def test_a_folder_of_format_1_still_opens(out):
    results = study.load(shutil.copytree(STORED, out))
    assert len(results.rows) == 6
    assert "stubborn failed 2 of 2 runs: 2 error." in results.conclusion
    assert results.write_report().read_text(encoding="utf-8").count("<img") == 3
    folder.write_table(out, results.rows)
    for new, old in zip(read_table(out), read_table(STORED), strict=True):
        assert old.items() <= new.items()
