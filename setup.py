"""Compile every module that has a line `import cython`; all other metadata is in pyproject.toml."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOTS = ("core", "plugins")
JOBS = os.cpu_count() or 1
# PIVOTRY_SANITIZE=1 builds for AddressSanitizer, with Cython's own checks on.
SANITIZE = os.environ.get("PIVOTRY_SANITIZE") == "1"
SANITIZER_FLAGS = ["-fsanitize=address,undefined", "-fno-omit-frame-pointer"] if SANITIZE else []

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "wraparound": False,
    "initializedcheck": SANITIZE,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
}
# -O3 overrides the level in CFLAGS, which is often a system's default, unless that is -O0.
OPTIMIZE = "-O0" if "-O0" in os.environ.get("CFLAGS", "").split() else "-O3"
# No fused multiply-add, so that the pivots do not depend on the processor.
FLAGS = [
    OPTIMIZE,
    "-g0",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-ffp-contract=off",
    "-fno-wrapv",
]


def extensions() -> list[Extension]:
    return [
        Extension(
            ".".join(path.relative_to(root).with_suffix("").parts),
            [path.as_posix()],
            extra_compile_args=FLAGS + (["-O1", "-g", *SANITIZER_FLAGS] if SANITIZE else []),
            extra_link_args=SANITIZER_FLAGS,
        )
        for root in ROOTS
        for path in sorted(Path(root).rglob("*.py"))
        if re.search(r"^import cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


class BuildExtensions(build_ext):
    """Translate to C only when building, so that an sdist holds none, and use every core."""

    def run(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir="build/c-sanitized" if SANITIZE else "build/c",
            include_path=list(ROOTS),
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        self.parallel = self.parallel or JOBS
        super().run()


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        package_dir={"pivotry": "core/pivotry", "pivotry_plugins": "plugins/pivotry_plugins"},
        cmdclass={"build_ext": BuildExtensions},
    )
