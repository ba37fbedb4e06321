"""When a finite bound, such as 1e9, stands for "none"."""

import cython


def stand_in(smallest: cython.double) -> cython.double:
    """From what magnitude a bound that allows zero is taken for one that nobody means to reach.

    Rounding in terms of 1e8 comes close to the tolerances. But such a bound may just be in small
    units, so it must also be that many times the smallest nonzero one.
    """
    return 1e8 * max(1.0, smallest)
