from collections.abc import Callable
from typing import TypeAlias

from cython import pointer

EMPTY_ROWS: int
SINGLETON_ROWS: int
REDUNDANT_ROWS: int
FORCING_ROWS: int
FIXED_COLUMNS: int
DUAL_FIXING: int
FORCING_COLUMNS: int
FREE_SINGLETONS: int
DOUBLETON_EQUATIONS: int
DOMINATED_COLUMNS: int
SUBSTITUTION: int
IMPLIED_ROWS: int
PARALLEL_ROWS: int
PARALLEL_COLUMNS: int
SLACK_COLUMNS: int
DEPENDENT_EQUATIONS: int
RULE_COUNT: int
FIRST_PASS: int
LAST_PASS: int
MET: int
ENTRIES_PER_CHANGE: int

Undo: TypeAlias = Callable[[pointer[Step], pointer[Solution]], None]

class Entry:
    index: int
    twin: int
    value: float

class Line:
    entries: pointer[Entry]
    lower: float
    upper: float
    magnitude: float
    cost: float
    size: int
    capacity: int
    changes: int
    fingerprint: int
    removed: int
    untried: int
    announced: int

class Extreme:
    total: float
    magnitude: float
    infinite: int

class Activity:
    least: Extreme
    most: Extreme

class Queue:
    items: pointer[int]
    waiting: pointer[int]
    head: int
    size: int
    capacity: int

class Pool:
    free: pointer[int]
    left: int
    block_size: int

class Solution:
    x: pointer[float]
    duals: pointer[float]
    reduced_costs: pointer[float]
    column_status: pointer[int]
    row_status: pointer[int]
    activity: float
    blocking_row: int

class Bounds:
    lower: float
    upper: float

class Limit:
    value: float
    magnitude: float
    row: int

class Step:
    undo: Undo
    previous: pointer[Step]
    entries: pointer[Entry]
    bounds: pointer[Bounds]
    pivot: float
    value: float
    cost: float
    row: int
    column: int
    side: int
    size: int

class Share:
    value: float
    status: int

def rounding(magnitude: float) -> float: ...
def cancel(first: float, second: float) -> float: ...
def is_violated(excess: float, error: float) -> bool: ...
def is_nonnegative(gap: float, error: float) -> bool: ...
def is_finite(value: float) -> bool: ...
def larger(first: float, second: float) -> float: ...
def is_equation(row: pointer[Line]) -> bool: ...
def is_due(line: pointer[Line]) -> bool: ...
def opposite(side: int) -> int: ...
def side_times(side: int, factor: float) -> int: ...
def side_of_dual(dual: float) -> int: ...
def bound_at(line: pointer[Line], side: int) -> float: ...
def resting_side(lower: float, upper: float) -> int: ...
def resting_value(line: pointer[Line]) -> float: ...
def moved_side(status: pointer[int], dual: float, moved: int) -> int: ...
def add_term(end: pointer[Extreme], factor: float, bound: float, magnitude: float) -> None: ...
def clear_activity(activity: pointer[Activity]) -> None: ...
def dot(step: pointer[Step], vector: pointer[float]) -> float: ...
def link(row: pointer[Line], column: pointer[Line], i: int, j: int, value: float) -> None: ...
def put(line: pointer[Line], place: int, entry: Entry, crossing: pointer[Line]) -> None: ...
def unlink(line: pointer[Line], place: int, crossing: pointer[Line]) -> None: ...
def swap(line: pointer[Line], first: int, second: int, crossing: pointer[Line]) -> None: ...
def push(queue: pointer[Queue], index: int) -> None: ...
def pop(queue: pointer[Queue]) -> int: ...
