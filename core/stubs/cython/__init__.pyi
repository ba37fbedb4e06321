# What mypy needs to read Cython's pure Python mode. Not shipped.
import builtins
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Annotated, Any, Generic, Self, TypeAlias, TypeVar, overload

_T = TypeVar("_T")

int: TypeAlias = builtins.int
uint: TypeAlias = builtins.int
char: TypeAlias = builtins.int
schar: TypeAlias = builtins.int
uchar: TypeAlias = builtins.int
Py_UCS4: TypeAlias = str
long: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
ulonglong: TypeAlias = builtins.int
size_t: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
double: TypeAlias = float
longdouble: TypeAlias = float
bint: TypeAlias = bool
void: TypeAlias = None

class _Pointer(Generic[_T]):
    def __getitem__(self, index: builtins.int) -> _T: ...
    def __setitem__(self, index: builtins.int, value: _T) -> None: ...
    def __add__(self, offset: builtins.int) -> Self: ...
    def __sub__(self, offset: builtins.int) -> Self: ...

# Cython reads a field through a pointer as it does from a struct, which no generic class can say.
# So a stub derives each struct from this class, and to mypy a pointer to it is the struct itself.
class struct_(_Pointer[Any]):
    @overload
    def __getitem__(self, index: builtins.int) -> Self: ...
    @overload
    def __getitem__(self, index: slice) -> Iterable[Self]: ...
    def __setitem__(self, index: builtins.int, value: Self) -> None: ...

_Struct = TypeVar("_Struct", bound=struct_)
# For structs only. Pointers to numbers go by the names that follow.
pointer: TypeAlias = Annotated[_Struct, "pointer"]

p_int: TypeAlias = _Pointer[builtins.int]
p_uint: TypeAlias = _Pointer[builtins.int]
p_char: TypeAlias = _Pointer[builtins.int]
p_const_char: TypeAlias = Any
p_schar: TypeAlias = _Pointer[builtins.int]
p_uchar: TypeAlias = _Pointer[builtins.int]
p_longlong: TypeAlias = _Pointer[builtins.int]
p_ulonglong: TypeAlias = _Pointer[builtins.int]
p_double: TypeAlias = _Pointer[float]
p_void: TypeAlias = _Pointer[Any]
pp_void: TypeAlias = _Pointer[Any]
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
@overload
def address(value: _Struct) -> _Struct: ...
@overload
def address(value: _T) -> _Pointer[_T]: ...
def sizeof(kind: object) -> builtins.int: ...
