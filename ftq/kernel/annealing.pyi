from collections.abc import Collection, Sequence

from ftq.budget import Budget

MAX_RANK: int

class Annealer:
    cost: float
    rank: int
    moves: int
    def __init__(
        self,
        budget: Budget,
        indices: Sequence[Collection[int]],
        merges: Sequence[tuple[int, int]],
        traffic: float,
        seed: int,
    ) -> None: ...
    def anneal(self, budget: Budget, temperature: float, sweeps: int) -> None: ...
    def slice(self, rank: int) -> int | None: ...
    def merges(self) -> list[tuple[int, int]]: ...
