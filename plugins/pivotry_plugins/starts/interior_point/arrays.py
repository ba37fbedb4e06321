"""Names for the types that the modules pass to each other."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]
# Called now and then from long loops. It raises at the time limit and on Ctrl-C.
Poll: TypeAlias = Callable[[], object]
