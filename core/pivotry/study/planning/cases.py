"""The models of a study, each with a name of its own and a digest of its numbers."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import attrs
import numpy as np

from pivotry.formats.output import suffixes
from pivotry.formats.read import read
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model
from pivotry.study.errors import StudyError

FilePath: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FilePath | Model
Models: TypeAlias = Source | Iterable[Source] | Mapping[str, Source]

_FORMATS = (".mps", ".lp")


@attrs.frozen(eq=False)
class Case:
    name: str
    digest: str
    model: Model

    @property
    def size(self) -> int:
        return len(self.model.columns.value) + sum(self.model.shape)


def load_cases(models: Models) -> list[Case]:
    """Read every model now, so that a bad file stops the study before it has cost anything."""
    if isinstance(models, Mapping):
        named = [(str(name), source) for name, source in models.items()]
    else:
        single = isinstance(models, str | os.PathLike) or not isinstance(models, Iterable)
        named = _named([models] if single else list(models))  # type: ignore[list-item, arg-type]
    if not named:
        raise StudyError("a study needs at least one model")
    cases = []
    for name, source in named:
        model = source if isinstance(source, Model) else read(_path(source))
        cases.append(Case(name, _digest(model), model))
    return cases


def stem(path: Path) -> str:
    """A file's name without the suffixes of its format and compression."""
    kind, packing = suffixes(path)
    return path.name[: len(path.name) - len(packing) - (len(kind) if kind in _FORMATS else 0)]


def shuffled(model: Model, seed: int) -> Model:
    """The same model with its rows and columns in another order. Seed 0 keeps the order.

    The solver's own seed leaves many models on one pivot path, which would hide the noise.
    """
    if seed == 0:
        return model
    random = np.random.RandomState(seed)  # Its stream is the same in every version of NumPy.
    rows, columns = (random.permutation(size) for size in model.shape)
    matrix = model.columns
    counts = np.diff(matrix.start)
    index = np.argsort(rows)[matrix.index]
    order = np.lexsort((index, np.repeat(np.argsort(columns), counts)))
    start = np.concatenate([[0], np.cumsum(counts[columns])]).astype(np.int32)
    return Model(
        model.costs[columns],
        ColumnMatrix(model.shape, start, index[order].astype(np.int32), matrix.value[order]),
        model.row_lower[rows],
        model.row_upper[rows],
        model.column_lower[columns],
        model.column_upper[columns],
        maximize=model.maximize,
        constant=model.constant,
        integer=model.integer[columns],
        warnings=model.warnings,
        _rounded=model._rounded,
    )


def _named(sources: list[Source]) -> list[tuple[str, Source]]:
    """A file is known by its stem, or by its path if another has that stem."""
    unique: dict[object, Path | Model] = {}
    for source in sources:
        if isinstance(source, Model):
            unique[id(source)] = source
        else:
            for path in _files(_path(source)):
                unique.setdefault(os.path.realpath(path), path)
    found = list(unique.values())
    names = [stem(one) if isinstance(one, Path) else one.name for one in found]
    taken = Counter(names)
    for k, one in enumerate(found):
        if taken[names[k]] > 1 or not names[k]:
            names[k] = str(one) if isinstance(one, Path) else f"{names[k] or 'model'} #{k + 1}"
    return list(zip(names, found, strict=True))


def _path(source: object) -> Path:
    if not isinstance(source, str | os.PathLike) or not os.fspath(source):
        raise StudyError(f"a model must be a path or a pivotry.Model, but is {source!r}")
    return Path(source)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.iterdir() if suffixes(file)[0] in _FORMATS)
    if not files:
        raise StudyError(f"the folder {path} holds no .mps or .lp file")
    return files


def _digest(model: Model) -> str:
    digest = hashlib.sha256(repr((model.shape, model.maximize, model.constant)).encode())
    matrix = model.columns
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    for array in (matrix.start, matrix.index, matrix.value, model.costs, *bounds):
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]
