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
# Sparse enough for the solves to scan bitmaps, and long enough for one wrong scan to show.
FINGERPRINT = """
import numpy as np, pivotry, scipy.sparse
rng = np.random.default_rng(0)
places = rng.integers(5000, size=15000), np.arange(15000) // 3
matrix = scipy.sparse.coo_array((rng.uniform(1, 9, 15000), places), shape=(5000, 5000))
model = pivotry.Model(-rng.random(5000), matrix, np.zeros(5000), np.ones(5000))
for updater in ("forrest-tomlin", "reid"):
    result = pivotry.solve(model, updater=updater, presolve=False)
    assert result.status == "optimal" and result.iterations > 1000 and not result.warnings
    print(result.iterations, result.objective.hex())
"""
STRANGER = {
    "setup.py": "from Cython.Build import cythonize\nfrom setuptools import setup\n"
    "setup(ext_modules=cythonize('stranger.py'))",
    "stranger.py": "from cython.cimports.pivotry.lu.bits import first_bit\n"
    "print(first_bit(40, True), first_bit(40, False))",
}


def run(*command, cwd, **variables):
    environment = ENVIRONMENT | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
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
    """The sdist, and the wheel made from it by the oldest build requirements allowed."""
    folder = tmp_path_factory.mktemp("dist")
    build = [sys.executable, "-m", "build", "--installer", "uv"]
    run(*build, "--outdir", folder, checkout, cwd=folder, UV_RESOLUTION="lowest-direct")
    return next(folder.glob("*.tar.gz")), next(folder.glob("*.whl"))


def install(scripts, *requirements, **variables):
    """Into the environment that has this folder of scripts, which is made if need be."""
    if not scripts.exists():
        venv.create(scripts.parent, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", scripts / "python"]
    run(*pip, "install", "-q", "--no-compile", *requirements, cwd=scripts.parent, **variables)
    return scripts


@pytest.fixture(scope="module")
def from_wheel(built, tmp_path_factory):
    """The wheel, repaired to manylinux, and installed with no compiler on the path."""
    if sys.platform != "linux":
        pytest.skip("auditwheel repairs wheels for Linux")
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", folder, built[1], cwd=folder)
    [repaired] = folder.glob("*manylinux*.whl")
    scripts = folder / "venv" / "bin"
    return install(scripts, "--only-binary", ":all:", repaired, PATH=str(scripts))


@pytest.fixture(scope="module")
def from_git(checkout, tmp_path_factory):
    """Built with the plain C versions of the compiler's built-ins."""
    scripts = tmp_path_factory.mktemp("git") / "venv" / "bin"
    return install(scripts, f"git+{checkout.as_uri()}", CFLAGS="-O0 -DPIVOTRY_PLAIN_C")


@pytest.mark.parametrize("way", ["from_wheel", "from_git"])
def test_it_solves_with_no_compiler_on_the_path(way, request, tmp_path):
    scripts = request.getfixturevalue(way)
    (tmp_path / "model.lp").write_text(MODEL)
    for program in ([scripts / "pivotry"], [scripts / "python", "-m", "pivotry"]):
        printed = run(*program, "solve", "model.lp", "--json", cwd=tmp_path, PATH=str(scripts))
        assert json.loads(printed)["status"] == "optimal"
        assert json.loads(printed)["objective"] == pytest.approx(11)


def test_plain_c_takes_the_same_pivots_as_the_built_ins(from_wheel, from_git, tmp_path):
    def has_plain_c(scripts):
        [module] = scripts.parent.glob("lib/*/site-packages/pivotry/lu/triangular.*.so")
        return b"pivotry_leading_zeros" in module.read_bytes()

    assert (has_plain_c(from_wheel), has_plain_c(from_git)) == (False, True)
    built_in, plain = (
        run(scripts / "python", "-c", FINGERPRINT, cwd=tmp_path)
        for scripts in (from_wheel, from_git)
    )
    assert plain == built_in


def test_a_plain_setup_script_finds_the_header(from_wheel, tmp_path):
    python = install(from_wheel, "Cython", "setuptools") / "python"
    for name, text in STRANGER.items():
        (tmp_path / name).write_text(text)
    run(python, "setup.py", "build_ext", "--inplace", cwd=tmp_path)
    assert run(python, "-c", "import stranger", cwd=tmp_path).split() == ["3", "5"]


@pytest.mark.parametrize("platform", ["linux", "macos", "windows"])
def test_cibuildwheel_takes_its_configuration(platform):
    options = ["--platform", platform, "--print-build-identifiers"]
    wheels = run(sys.executable, "-m", "cibuildwheel", *options, cwd=ROOT).split()
    assert {"cp311", "cp312", "cp313"} <= {wheel.split("-")[0] for wheel in wheels}
    assert not [wheel for wheel in wheels if wheel.endswith(("win32", "i686"))]


def test_the_wheel_ships_what_plugin_authors_need(checkout, built):
    shipped = set(zipfile.ZipFile(built[1]).namelist())
    needed = {
        path.relative_to(checkout / root).as_posix()
        for root in ("core", "plugins")
        for pattern in ("*.h", "*.pxd", "py.typed")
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
