from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.zdd import Zdd

def sum_of_pairs(budget: Budget, zdd: Zdd, probabilities: Sequence[float], steps: int) -> float | None: ...
