import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.forest import Forest

_Floats = NDArray[np.float64]

def birnbaum_over(
    budget: Budget, forest: Forest, p: _Floats, q: _Floats, rates: _Floats, out: _Floats
) -> None: ...
