from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.forest import Forest

_Floats = NDArray[np.float64]

def conditionals(
    budget: Budget,
    forest: Forest,
    orders: Sequence[Sequence[int]],
    places: Sequence[int],
    probabilities: Sequence[tuple[float, float]],
    most_work: int,
) -> list[tuple[float, float, float, bool]]: ...
def conditionals_over(
    budget: Budget,
    forest: Forest,
    orders: Sequence[Sequence[int]],
    places: Sequence[int],
    p: _Floats,
    q: _Floats,
    top: _Floats,
    out: _Floats,
) -> None: ...
