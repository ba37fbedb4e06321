import cython

class CountLists:
    first: cython.p_int
    next: cython.p_int
    previous: cython.p_int

def link(lists: cython.pointer[CountLists], line: int, count: int) -> None: ...
def unlink(lists: cython.pointer[CountLists], line: int, count: int) -> None: ...
