from collections.abc import Sequence

from ftq.budget import Budget

BLOCK: int
DENSE_FROM: float

class Evaluator:
    events: int
    steps: int
    def __init__(
        self, budget: Budget, circuit: object, literals: Sequence[int], probabilities: Sequence[float]
    ) -> None: ...
    def layer(self, budget: Budget, start: Sequence[int], count: int) -> float: ...
    def table(self, budget: Budget, start: int, count: int) -> float: ...
    def sample(self, budget: Budget, seed: int, stream: int, count: int) -> int: ...
