from collections.abc import Callable
from typing import TypeAlias

from cython import p_double, p_int, p_schar, pointer, struct_

EMPTY_ROWS: int
SINGLETON_ROWS: int
REDUNDANT_ROWS: int
FORCING_ROWS: int
FIXED_COLUMNS: int
DUAL_FIXING: int
FORCING_COLUMNS: int
FREE_SINGLETONS: int
DOUBLETON_EQUATIONS: int
TIGHT_DOUBLETONS: int
SUBSTITUTION: int
DOMINATED_COLUMNS: int
IMPLIED_ROWS: int
PARALLEL_ROWS: int
PARALLEL_COLUMNS: int
SLACK_COLUMNS: int
DEPENDENT_EQUATIONS: int
BOUND_STRENGTHENING: int
DUALIZATION: int
RULE_COUNT: int
FIRST_PASS: int
LAST_PASS: int
MET: int
ENTRIES_PER_CHANGE: int
COMPARISONS_PER_VISIT: int
LONGEST_SEARCH: int

p_Record: TypeAlias = pointer[Record]
p_Solution: TypeAlias = pointer[Solution]
Undo: TypeAlias = Callable[[p_Record, p_Solution], None]

class Entry(struct_):
    index: int
    twin: int
    value: float

class Line(struct_):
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

class Extreme(struct_):
    total: float
    magnitude: float
    infinite: int

class Activity(struct_):
    least: Extreme
    most: Extreme

class Queue(struct_):
    items: p_int
    waiting: p_schar
    head: int
    size: int
    capacity: int

class Solution(struct_):
    x: p_double
    duals: p_double
    reduced_costs: p_double
    column_status: p_schar
    row_status: p_schar
    activity: float
    blocking_row: int

class Bounds(struct_):
    lower: float
    upper: float

class Limit(struct_):
    value: float
    magnitude: float
    row: int

class Record(struct_):
    undo: Undo
    previous: pointer[Record]
    entries: pointer[Entry]
    bounds: pointer[Bounds]
    pivot: float
    value: float
    cost: float
    row: int
    column: int
    side: int
    size: int

class Share(struct_):
    value: float
    status: int

def is_finite(value: float) -> bool: ...
def larger(first: float, second: float) -> float: ...
def is_equation(row: pointer[Line]) -> bool: ...
def is_due(line: pointer[Line]) -> bool: ...
def opposite(side: int) -> int: ...
def side_times(side: int, factor: float) -> int: ...
def bound_at(line: pointer[Line], side: int) -> float: ...
def add_term(end: pointer[Extreme], term: float, magnitude: float) -> None: ...
def clear_activity(activity: pointer[Activity]) -> None: ...
def push(queue: pointer[Queue], index: int) -> None: ...
def pop(queue: pointer[Queue]) -> int: ...
