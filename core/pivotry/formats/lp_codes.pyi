END: int
NAME: int
LABEL: int
NUMBER: int
SIGN: int
COMPARISON: int
ARROW: int
SYMBOL: int
