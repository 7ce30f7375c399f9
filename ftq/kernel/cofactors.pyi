from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest

def cofactor_probabilities(
    forest: Forest,
    budget: Budget,
    probabilities: Sequence[tuple[float, float]],
    assignments: Sequence[Sequence[bool]],
) -> list[float]: ...
