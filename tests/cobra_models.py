"""The models that COBRApy ships, read from its own files: its `load_model` may use the network."""

from importlib.resources import as_file, files

import cobra


def shipped_model(name):
    with as_file(files("cobra") / "data" / f"{name}.xml.gz") as path:
        return cobra.io.read_sbml_model(str(path))
