from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest

def conditionals(
    budget: Budget,
    forest: Forest,
    orders: Sequence[Sequence[int]],
    places: Sequence[int],
    probabilities: Sequence[tuple[float, float]],
    most_work: int,
) -> list[tuple[float, float, float, bool]]: ...
