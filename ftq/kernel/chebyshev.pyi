import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def evaluate(
    left: _Floats, right: _Floats, series: _Floats, lengths: NDArray[np.intp], times: _Floats, out: _Floats
) -> None: ...
