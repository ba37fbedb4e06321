"""Write a row as two, one for each bound, and read them back as one.

Few other solvers read a two-sided row in an LP file, and MPS has no way to write crossed row
bounds. Twin rows mean the same to every solver; a comment tells our reader to join them again.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pivotry.formats.assemble import changed, names_where, select_rows
from pivotry.model.matrix import ColumnMatrix
from pivotry.model.model import Model

_COMMENT = "Pivotry reads rows NAME and NAME{} as one two-sided row"
_COMMENT_PATTERN = re.compile(_COMMENT.format(r"(_upper\d{0,10})").encode())


def split_rows(model: Model, split: NDArray[np.bool_]) -> tuple[Model, str]:
    """A model where each row in `split` is followed by its twin, and the comment that says so."""
    suffix = _unused_suffix([model.objective_name, *model.row_names])
    copies = 1 + split.astype(np.int32)
    first = np.cumsum(copies) - copies
    lower, upper = model.row_lower.repeat(copies), model.row_upper.repeat(copies)
    upper[first[split]], lower[first[split] + 1] = np.inf, -np.inf
    names = [
        name + ending
        for name, count in zip(model.row_names, copies.tolist(), strict=True)
        for ending in ("", suffix)[:count]
    ]
    old = model.columns
    repeats = copies[old.index]
    places = np.concatenate([[0], np.cumsum(repeats)]).astype(np.int32)
    index = first[old.index].repeat(repeats).astype(np.int32)
    index[places[:-1][repeats == 2] + 1] += 1
    shape = (len(names), old.shape[1])
    matrix = ColumnMatrix(shape, places[old.start], index, old.value.repeat(repeats))
    twinned = changed(model, matrix=matrix, row_lower=lower, row_upper=upper, row_names=names)
    return twinned, _COMMENT.format(suffix)


def join_rows(model: Model, header: bytes) -> Model:
    """Undo `split_rows`, if the file's first comments ask. Twins that were edited stay apart."""
    match = _COMMENT_PATTERN.search(header)
    if match is None or model.shape[0] < 2:
        return model
    names, suffix, old = model.row_names, match[1].decode(), model.columns
    twin = np.array([False, *(name + suffix == after for name, after in pairwise(names))])
    twin[1:] &= (model.row_upper[:-1] == np.inf) & (model.row_lower[1:] == -np.inf)
    twin[1:] &= ~twin[:-1]

    # A twin has as many entries as its row, and each repeats the one before it in its column.
    repeats = np.zeros(len(old.index) + 1, np.bool_)
    repeats[1:-1] = (np.diff(old.index) == 1) & (old.value[1:] == old.value[:-1])
    repeats[old.start] = False
    counts = np.bincount(old.index, minlength=len(names))
    twin &= counts == np.bincount(old.index[repeats[:-1]], minlength=len(names))
    twin[1:] &= counts[1:] == counts[:-1]

    upper = np.where(np.roll(twin, -1), np.roll(model.row_upper, -1), model.row_upper)
    return changed(
        model,
        matrix=select_rows(old.start, old.index, old.value, ~twin),
        row_lower=model.row_lower[~twin],
        row_upper=upper[~twin],
        row_names=names_where(names, ~twin),
    )


def _unused_suffix(names: Sequence[str]) -> str:
    endings = {name[name.rfind("_upper") :] for name in names if "_upper" in name}
    candidates = (f"_upper{number or ''}" for number in range(len(endings) + 1))
    return next(suffix for suffix in candidates if suffix not in endings)
