from collections.abc import Sequence

from ftq.budget import Budget

class Walk:
    states: int
    work: int
    def __init__(
        self, budget: Budget, circuit: object, literals: Sequence[int], p: Sequence[float], q: Sequence[float]
    ) -> None: ...
    def masses(self, budget: Budget, least: float, most_work: int) -> tuple[float, float]: ...
