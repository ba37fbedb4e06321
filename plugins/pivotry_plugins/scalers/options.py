"""The options that the built-in scalers share."""

from pivotry import Option

# Far more than scaling ever gains from, and few enough that it cannot outlast a time limit.
MOST_PASSES = 100


def passes(default: int) -> Option[int]:
    text = "Passes over the rows and then the columns."
    return Option(default, text, minimum=1, maximum=MOST_PASSES)


def power_of_two(default: bool) -> Option[bool]:
    return Option(default, "Round the factors to powers of two, so that scaling loses no digits.")
