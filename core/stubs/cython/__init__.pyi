# What mypy needs to read Cython's pure Python mode. Not shipped.
import builtins
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Generic, Self, TypeAlias, TypeVar

_T = TypeVar("_T")

int: TypeAlias = builtins.int
uint: TypeAlias = builtins.int
char: TypeAlias = builtins.int
schar: TypeAlias = builtins.int
uchar: TypeAlias = builtins.int
long: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
ulonglong: TypeAlias = builtins.int
size_t: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
double: TypeAlias = float
longdouble: TypeAlias = float
bint: TypeAlias = bool
void: TypeAlias = None

class pointer(Generic[_T]):
    def __getitem__(self, index: builtins.int) -> _T: ...
    def __setitem__(self, index: builtins.int, value: _T) -> None: ...
    def __add__(self, offset: builtins.int) -> Self: ...
    def __sub__(self, offset: builtins.int) -> Self: ...
    def __getattr__(self, field: str) -> Any: ...
    def __setattr__(self, field: str, value: Any) -> None: ...

p_int: TypeAlias = pointer[builtins.int]
p_uint: TypeAlias = pointer[builtins.int]
p_char: TypeAlias = pointer[builtins.int]
p_const_char: TypeAlias = Any
p_schar: TypeAlias = pointer[builtins.int]
p_uchar: TypeAlias = pointer[builtins.int]
p_longlong: TypeAlias = pointer[builtins.int]
p_ulonglong: TypeAlias = pointer[builtins.int]
p_double: TypeAlias = pointer[float]
p_void: TypeAlias = pointer[Any]
pp_void: TypeAlias = pointer[Any]
Py_buffer: TypeAlias = Any

NULL: Any

class _Block(AbstractContextManager[None, None]):
    def __call__(self, function: _T) -> _T: ...
    def __exit__(self, *details: object) -> None: ...

nogil: _Block
gil: _Block

def cclass(cls: _T) -> _T: ...
def cfunc(function: _T) -> _T: ...
def ccall(function: _T) -> _T: ...
def inline(function: _T) -> _T: ...
def final(target: _T) -> _T: ...
def exceptval(value: object = ..., *, check: bool = ...) -> Callable[[_T], _T]: ...
def cast(kind: type[_T], value: object) -> _T: ...
def declare(kind: type[_T], value: object = ..., *, visibility: str = ...) -> _T: ...
def address(value: _T) -> pointer[_T]: ...
def sizeof(kind: object) -> builtins.int: ...
