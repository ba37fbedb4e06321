"""Install as a user would, outside the checkout. Each build is a full one, so -O0 shortens it."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.install

ROOT = Path(__file__).parents[1]
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
ENVIRONMENT["CFLAGS"] = "-O0"
MODEL = "max\n 3 x + 2 y\nst\n x + y <= 4\n x + 3 y <= 6\nbounds\n x <= 3\nend\n"


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A fresh repository that holds the working tree, with no build products."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("needs git and a git checkout")
    folder = tmp_path_factory.mktemp("checkout")
    listing = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listing.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    settings = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    run("git", *settings, "commit", "-q", "--no-gpg-sign", "-m", "Snapshot", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def built(checkout, tmp_path_factory):
    """The sdist, and the wheel that `build` makes from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, checkout, cwd=folder)
    return next(folder.glob("*.tar.gz")), next(folder.glob("*.whl"))


def assert_installs_and_solves(requirement, folder):
    venv.create(folder / "venv", symlinks=True)
    scripts = folder / "venv" / "bin"
    pip = [sys.executable, "-m", "pip", "--python", scripts / "python"]
    run(*pip, "install", "-q", "--no-compile", requirement, cwd=folder)
    (folder / "model.lp").write_text(MODEL)
    for program in ([scripts / "pivotry"], [scripts / "python", "-m", "pivotry"]):
        result = json.loads(run(*program, "solve", "model.lp", "--json", cwd=folder))
        assert result["status"] == "optimal"
        assert result["objective"] == pytest.approx(11)


def test_the_wheel_from_the_sdist_solves(built, tmp_path):
    assert_installs_and_solves(built[1], tmp_path)


def test_a_git_url_solves(checkout, tmp_path):
    assert_installs_and_solves(f"git+{checkout.as_uri()}", tmp_path)


def test_the_wheel_ships_what_plugin_authors_need(checkout, built):
    shipped = set(zipfile.ZipFile(built[1]).namelist())
    needed = {
        path.relative_to(checkout / root).as_posix()
        for root in ("core", "plugins")
        for pattern in ("*.pxd", "*.pyi", "py.typed")
        for path in (checkout / root).glob(f"pivotry*/**/{pattern}")
    }
    assert {"pivotry/py.typed", "pivotry/strategy/base.pxd"} <= needed <= shipped
    assert {name.split("/")[0] for name in shipped if ".dist-info" not in name} == {
        "pivotry",
        "pivotry_plugins",
    }


def test_no_generated_code_is_shipped(built):
    with tarfile.open(built[0]) as sdist:
        assert [name for name in sdist.getnames() if name.endswith((".c", ".so"))] == []
    assert [name for name in zipfile.ZipFile(built[1]).namelist() if name.endswith(".c")] == []
