"""How the writers spell numbers."""

import math

# Every solver takes this for infinity; not every one reads `inf` wherever a number may stand.
INFINITY = "1e+30"


def numeral(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(value).removesuffix(".0").replace("inf", INFINITY)


def is_default_zero(value: float) -> bool:
    """A minus zero has to be written, to come back as it was."""
    return value == 0 and math.copysign(1.0, value) > 0
