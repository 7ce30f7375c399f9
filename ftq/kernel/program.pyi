from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.forest import Forest

class Program:
    length: int
    width: int
    def __init__(
        self,
        budget: Budget,
        forest: Forest,
        places: Sequence[int],
        chances: Sequence[tuple[float, float]],
        varying: Sequence[int],
    ) -> None: ...
    def run(
        self,
        budget: Budget,
        p: NDArray[np.float64],
        q: NDArray[np.float64],
        out: NDArray[np.float64],
        start: int,
        stop: int,
    ) -> None: ...
