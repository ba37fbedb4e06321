"""What a release offered stays as it was. Additions are welcome."""

import json

import numpy as np
import pytest

import pivotry
from released import snapshot

PRESENT = {
    "python": lambda at: snapshot.python_names(snapshot.objects(at) | snapshot.unread(at)),
    "flags": lambda _: snapshot.flags(),
    "json": snapshot.json_keys,
    "pxd": lambda _: snapshot.declarations(),
}


@pytest.mark.parametrize("part", PRESENT)
def test_nothing_is_removed_or_changed(release, part):
    lines = map(json.loads, (release / "interface.jsonl").read_text().splitlines())
    released = {key: value for owner, key, value in lines if owner == part}
    present = PRESENT[part](release)
    assert len(released) > 50
    assert {key: present.get(key, "GONE") for key in released} == released


def test_compiled_methods_keep_their_keywords():
    """They have no signature to record."""
    lu = pivotry.LU(matrix=np.eye(2), config={"updater": "reid"}, scaler="none")
    lu.replace_column(j=0, column=[2, 1])
    assert lu.solve(b=[3, 1], trans="T") == pytest.approx([1, 1])
    factors = pivotry.Factors.from_triangles(lower=np.eye(2), upper=2 * np.eye(2))
    assert factors.solve(b=np.ones(2), trans="T") == pytest.approx([0.5, 0.5])
    assert pivotry.FactorStats(inverse_residual=3.0).inverse_residual(samples=2) == 3


def test_a_declaration_is_read_without_its_layout_and_its_body():
    text = """
cdef extern from "a.h":
    int f "c_name"(int x)
cdef class A:
    cdef int a, b  # Why.
    cdef inline int g(
        self,
    ) nogil:
        return 1
"""
    assert list(snapshot.declared_in(text)) == [
        "cdef int f(int x)",
        "cdef class A",
        "cdef class A: cdef int a",
        "cdef class A: cdef int b",
        "cdef class A: cdef int g(self) nogil",
    ]
