from Cython.Build import cythonize
from setuptools import setup

setup(
    name="compiled-faults",
    version="1.0",
    py_modules=[],
    ext_modules=cythonize("compiled_faults.py"),
    entry_points={"pivotry": ["faults = compiled_faults"]},
)
