from collections.abc import Sequence

from ftq.budget import Budget

class Forest:
    size: int
    events: int
    modules: int
    def __init__(self, budget: Budget, events: int, capacity: int) -> None: ...
    def root(self, module: int) -> int: ...
    def min_weight(self, budget: Budget, weights: Sequence[int]) -> float: ...
    def probabilities(
        self, budget: Budget, probabilities: Sequence[tuple[float, float]]
    ) -> list[tuple[float, float]]: ...
