import pytest

import pivotry
from pivotry import errors

CLASSES = [
    cls
    for cls in vars(errors).values()
    if isinstance(cls, type) and issubclass(cls, pivotry.PivotryError)
]


@pytest.mark.parametrize("cls", CLASSES)
def test_an_error_can_be_made_as_dask_unpickles_it(cls):
    assert type(cls.__new__(cls)) is cls
