from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.zdd import Zdd

_Floats = NDArray[np.float64]

def totals(
    budget: Budget, zdd: Zdd, rows: Sequence[int], factors: _Floats, rates: _Floats | None, out: _Floats
) -> None: ...
