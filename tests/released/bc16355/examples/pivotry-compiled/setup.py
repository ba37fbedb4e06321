"""Cython finds Pivotry's .pxd files where the package is installed."""

from Cython.Build import cythonize
from setuptools import Extension, setup

modules = [
    Extension(f"pivotry_compiled.{name}", [f"src/pivotry_compiled/{name}.py"])
    for name in ("average_work", "nested")
]
setup(ext_modules=cythonize(modules, build_dir="build", compiler_directives={"cdivision": True}))
