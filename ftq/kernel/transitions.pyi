from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.forest import Forest

_Floats = NDArray[np.float64]

class Transitions:
    length: int
    def __init__(
        self,
        budget: Budget,
        forest: Forest,
        places: Sequence[int],
        probabilities: Sequence[tuple[float, float]],
        varying: Sequence[int],
        binate: Collection[int],
    ) -> None: ...
    def run(
        self,
        budget: Budget,
        p: _Floats,
        q: _Floats,
        failure: _Floats,
        repair: _Floats,
        out: _Floats,
        start: int,
        stop: int,
    ) -> None: ...
