"""Compile every module that has a line `import cython`; all other metadata is in pyproject.toml."""

import gc
import os
import re
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOTS = ("core", "plugins")
JOBS = os.cpu_count() or 1
# PIVOTRY_SANITIZE=1 builds for AddressSanitizer, with Cython's own checks on.
SANITIZE = os.environ.get("PIVOTRY_SANITIZE") == "1"
# PIVOTRY_STRICT=1, which tox sets, has any GCC or Clang refuse what GCC 14 and Clang 16 do.
STRICT = os.environ.get("PIVOTRY_STRICT") == "1"
REFUSED = (
    "implicit-function-declaration",
    "implicit-int",
    "incompatible-pointer-types",
    "int-conversion",
    "return-type",  # Before GCC 14 this includes return-mismatch.
)
# The C interface of NumPy 1.26, the oldest that we run on, whichever NumPy 2 is there to build.
NUMPY_API = [
    (macro, "NPY_1_25_API_VERSION") for macro in ("NPY_TARGET_VERSION", "NPY_NO_DEPRECATED_API")
]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "wraparound": False,
    "initializedcheck": SANITIZE,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
    # Calls are quicker without Python's function objects, but have no signature. So the modules of
    # public classes embed theirs, and such a class gives its own in its docstring's first line.
    "binding": False,
}


def flags(compiler: str) -> tuple[list[str], list[str]]:
    """For compiling and for linking.

    Floating-point operations are neither fused nor reordered, so that the pivots do not depend on
    the processor, and error-free sums stay free of error.
    """
    if compiler == "msvc":
        # This forbids fusing since Visual Studio 2022. Older ones fuse only for AVX2 or ARM.
        return ["/O2", "/fp:precise"], []
    # -O3 overrides the level in CFLAGS, which is often a system's default, unless that is -O0.
    level = "-O0" if "-O0" in os.environ.get("CFLAGS", "").split() else "-O3"
    exact = ["-fno-fast-math", "-ffp-contract=off"]
    common = [*exact, "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"]
    if STRICT:
        common += [f"-Werror={warning}" for warning in REFUSED]
    if SANITIZE:
        sanitizer = ["-fsanitize=address,undefined", "-fno-omit-frame-pointer"]
        return ["-O1", "-g", *common, *sanitizer], sanitizer
    return [level, "-g0", *common], []


def extensions() -> list[Extension]:
    return [
        Extension(".".join(path.relative_to(root).with_suffix("").parts), [path.as_posix()])
        for root in ROOTS
        for path in sorted(Path(root).rglob("*.py"))
        if re.search(r"^import cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


class BuildExtensions(build_ext):
    """Translate to C only when building, so that an sdist holds none, and use every core."""

    def run(self) -> None:
        # Cython's syntax trees live long, and searching them for garbage takes a sixth of its time.
        gc.set_threshold(200_000)
        translated = cythonize(
            self.extensions,
            build_dir="build/c-sanitized" if SANITIZE else "build/c",
            include_path=list(ROOTS),
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
        )
        by_name = {extension.name: extension for extension in translated}
        for extension in self.extensions:
            for field in ("sources", "include_dirs", "depends"):
                setattr(extension, field, getattr(by_name[extension.name], field))
        self.parallel = self.parallel or JOBS
        super().run()

    def build_extension(self, extension: Extension) -> None:
        extension.extra_compile_args, extension.extra_link_args = flags(self.compiler.compiler_type)
        extension.include_dirs = [*extension.include_dirs, numpy.get_include()]
        extension.define_macros = NUMPY_API
        super().build_extension(extension)


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        package_dir={"pivotry": "core/pivotry", "pivotry_plugins": "plugins/pivotry_plugins"},
        cmdclass={"build_ext": BuildExtensions},
    )
