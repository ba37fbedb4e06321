"""Cython finds Pivotry's .pxd files where the package is installed."""

from Cython.Build import cythonize
from setuptools import Extension, setup

module = Extension("pivotry_compiled.average_work", ["src/pivotry_compiled/average_work.py"])
setup(ext_modules=cythonize([module], build_dir="build", compiler_directives={"cdivision": True}))
