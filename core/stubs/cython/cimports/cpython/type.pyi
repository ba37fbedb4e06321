from typing import TypeVar

_T = TypeVar("_T")

def PyType_GenericAlloc(cls: type[_T], items: int) -> _T: ...
