"""The data of an LU factorization as tuples of plain arrays, which Numba takes as they are.

They are not named tuples, since Numba needs four times as long to make a call with those.
"""

from typing import TypeAlias

from pivotry.model.arrays import Floats, Ints

# start, end, indices, values. Line k, a row or a column, holds the entries `start[k]:end[k]`, in no
# order. What lies between two lines means nothing.
LineArrays: TypeAlias = tuple[Ints, Ints, Ints, Floats]
# first, next. The lines with `count` entries are `first[count]`, then `next[line]`, until -1.
ListArrays: TypeAlias = tuple[Ints, Ints]
# The columns, the rows, the lists of the columns, those of the rows, and the floors.
ActiveArrays: TypeAlias = tuple[LineArrays, LineArrays, ListArrays, ListArrays, Floats]
# L by column and by row, and U likewise, all without their diagonals; then the diagonal of U.
FactorArrays: TypeAlias = tuple[LineArrays, LineArrays, LineArrays, LineArrays, Floats]
