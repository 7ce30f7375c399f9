from collections.abc import Sequence

from ftq.budget import Budget

class Forest:
    size: int
    events: int
    modules: int
    def __init__(self, budget: Budget, events: int, room: int) -> None: ...
    def root(self, module: int) -> int: ...
    def lightest(self, budget: Budget, weights: Sequence[int]) -> float: ...
    def chances(
        self, budget: Budget, chances: Sequence[tuple[float, float]]
    ) -> list[tuple[float, float]]: ...
